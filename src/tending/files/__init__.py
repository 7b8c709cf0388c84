"""Readers and writers: job lists in, plans out.

A file is read in three steps, a folder each: `raw` gets its bytes and text, `tables` finds the
columns in them, and `meaning` makes an instance or a schedule of those. `writing` makes files.
"""

from tending.files.meaning.given_times import states_own_unit, with_times_read
from tending.files.meaning.instances import Labelled, read_instance, read_instances, read_labelled
from tending.files.meaning.schedules import read_schedule
from tending.files.raw.atomic import check_writable, write_atomically
from tending.files.raw.options import CLOCKS, FORMATS
from tending.files.tables.vocabulary import FIELDS
from tending.files.writing.as_table import Plan
from tending.files.writing.as_text import instance_object, schedule_object
from tending.files.writing.formats import (
    check_output,
    check_room,
    render_instances,
    write_instance,
    write_instances,
    write_schedule,
    write_schedules,
    write_table,
)

__all__ = [
    "CLOCKS",
    "FIELDS",
    "FORMATS",
    "Labelled",
    "Plan",
    "check_output",
    "check_room",
    "check_writable",
    "instance_object",
    "read_instance",
    "read_instances",
    "read_labelled",
    "read_schedule",
    "render_instances",
    "schedule_object",
    "states_own_unit",
    "with_times_read",
    "write_atomically",
    "write_instance",
    "write_instances",
    "write_schedule",
    "write_schedules",
    "write_table",
]
