"""From a table or a JSON object to an instance or a schedule.

Start at `instances` or `schedules`. Reading an instance takes three steps:

1. The jobs are read: from a table by `job_list`, or else by `json_objects` or `bare_numbers`.
2. `sheets` reads the tables beside them. Only Settings and Machines are read before the jobs.
3. `merging` lays the user's keywords over the file's arguments, and `building` makes the instance.

All steps pass `arguments` to each other, and use `fields` to read times, dates and names.
"""
