"""From a table or a JSON object to an instance or a schedule.

Start at `instances` or `schedules`. Reading an instance takes three steps:

1. The jobs are read. `json_objects` and `bare_numbers` read the formats with no header, and `jobs`
   reads a job list. It calls, in this order: `settings` and `machine_times` for special columns;
   `job_rows`, with `totals` and `sums`, to drop the rows that are no jobs; `steps`; `lots`;
   `optional_columns`, with `families` and `progress`; and `routes`.
2. `further_tables` hands each table beside the jobs to its reader: `settings_sheet`,
   `machines_sheet`, `matrices`, `people`, `shifts` or `times_off`. The first two are read before
   the jobs, which need them.
3. `merging` lays the user's keywords over the file's arguments, and `assembly` builds the instance.

All steps use `arguments`, `columns`, `names` and `machines`, and four modules on times: `times`
for a column of numbers, `loose_times` for one that may also have empty cells or `dates`, and
`given_times` for the times in an argument.
"""
