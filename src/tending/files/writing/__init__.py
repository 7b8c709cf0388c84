"""From instances and schedules to files. Start at `formats`, which chooses by the suffix.

- `instance_sheets`, `plan_sheets`, `order_sheets`, `change_sheet` and `template` say what is on
  each sheet, as a `Grid` of `grids`.
- `as_csv` and `as_workbook` turn grids into bytes, the latter with the look from `sheet_layout`.
  `as_json` and `as_benchmark` write without grids.
- `versions` chooses the oldest format that holds everything, `predecessors` keeps routes short,
  and `replacing` tells whether the old file needs a backup.
"""
