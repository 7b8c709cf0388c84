"""The state of the shop at `now`, from the old plan and from what the planner reports.

Throughout, `old` is the old plan's instance, and `changed` is the instance given to `replan`. That
is usually the planner's *job list*, which has the finished jobs too. It may also be an edited copy
of `old`, which `is_from_plan` says. Jobs, machines and people are matched by name.

Begin at `remainder.py`, which returns the result, and at `shop.py`, which combines these parts:

- What is reported: `lots.py` matches the pieces of a lot to the old plan's, and `reports.py` reads
  what is said of jobs. `events.py` collects what has happened to the cell, as `times_off.py` and
  `settings.py`, and `hours.py` makes calendars of that.
- What follows from it: `replay.py` goes through the old plan up to `now`. It asks `real_times.py`
  about each job, and `precedences.py` about routes. `counts.py` then applies the planner's counts
  of finished pieces, and `checks.py` refuses what cannot be.
- What the new plan starts from: `mounted.py` has each machine's family, and `servers.py` has where
  each server is. `relief.py` finds the machines on which jobs may now start sooner than planned.
"""
