"""The run of `solve`, in the order in which its modules are used:

- `driver` holds `solve`, and reads the clock. `options` checks its arguments.
- `opening` makes the first incumbent from the rules and the quick bounds.
- `ahead` lets a search run on a cell with weekly shifts or with work under way.
- `portfolio` shares the work among the searches that `methods` lists. `workers` runs it in several
  processes, and `cpsat` hands over from it to OR-Tools.
- `notices` warns of what may surprise a planner in the final plan.
"""
