"""The search for a stable plan: one that is nearly the best, and moves few jobs of the old plan.

Begin at `choice.py`. It takes an `OldPlan` from `old_plan.py`, and first plans from `repairs.py`.
It calls `solve` for the best plan, and then `search.py` for plans with fewer moves. At the end,
`old_servers.py` gives the loads and unloads back to the people who had them.
"""
