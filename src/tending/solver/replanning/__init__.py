"""Planning again what an earlier plan has left unfinished.

`replan.py` has the function `replan`, which takes three steps:

1. `state/` works out what has happened by `now`, and states what is left as an `Instance`.
2. `stability/` finds a plan for it that is nearly the best and moves few jobs of the old plan.
3. `changes.py` and `order_changes.py` say how the new plan differs from the old one.

The steps share `planned.py`, which puts the old plan on the new clock, and `moves.py`, which
defines what counts as a move.
"""
