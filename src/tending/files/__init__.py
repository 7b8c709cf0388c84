"""Readers and writers: job lists in, plans out.

A `Source` gives text or a workbook; `delimited` and `workbook` make a `Table` of it; `times` reads
its numbers; `jobs` and `schedules` give those their meaning. JSON goes by `documents` and
`objects`, and bare numbers by `plain`.
"""

from tending.files.atomic import check_writable, write_atomically
from tending.files.grids import Plan
from tending.files.instances import Labelled, read_instance, read_instances, read_labelled
from tending.files.objects import instance_object, schedule_object
from tending.files.options import CLOCKS, FIELDS, FORMATS
from tending.files.schedules import read_schedule
from tending.files.writing import (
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
    "write_atomically",
    "write_instance",
    "write_instances",
    "write_schedule",
    "write_schedules",
    "write_table",
]
