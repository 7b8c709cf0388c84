"""Readers and writers: job lists in, plans out.

A file is read in three steps, a folder each: `raw` gets its bytes and text, `tables` finds the
columns in them, and `meaning` makes an instance or a schedule of those. `writing` makes files.
"""

from tending.files.meaning.building import change_instance, names_table
from tending.files.meaning.fields.argument_times import (
    is_moment,
    is_unlimited,
    states_own_unit,
    with_times_read,
)
from tending.files.meaning.instances import Labelled, read_instance, read_instances, read_labelled
from tending.files.meaning.schedules import read_schedule
from tending.files.meaning.sheets.people import ByName
from tending.files.raw.atomic import check_writable, write_atomically
from tending.files.raw.options import CLOCKS, FORMATS, with_flags
from tending.files.tables.vocabulary import FIELDS
from tending.files.writing.as_json import instance_object, schedule_object
from tending.files.writing.formats import (
    check_output,
    check_room,
    render_instances,
    write_instance,
    write_instances,
    write_schedule,
    write_schedules,
    write_table,
    write_template,
)
from tending.files.writing.plan_sheets import Plan
from tending.files.writing.template import TEMPLATES
from tending.model import split_span

__all__ = [
    "CLOCKS",
    "FIELDS",
    "FORMATS",
    "TEMPLATES",
    "ByName",
    "Labelled",
    "Plan",
    "change_instance",
    "check_output",
    "check_room",
    "check_writable",
    "instance_object",
    "is_moment",
    "is_unlimited",
    "names_table",
    "read_instance",
    "read_instances",
    "read_labelled",
    "read_schedule",
    "render_instances",
    "schedule_object",
    "split_span",
    "states_own_unit",
    "with_flags",
    "with_times_read",
    "write_atomically",
    "write_instance",
    "write_instances",
    "write_schedule",
    "write_schedules",
    "write_table",
    "write_template",
]
