"""Methods that build a plan from nothing, one job after another. From the simplest on:

- `greedy` and `fitting` make one quick pass over a rigid cell.
- `coupled` is for a rigid cell whose jobs are all equal.
- `rigid_beam` is the beam search for rigid cells, and `priced_beam` is the one for real cells.

`selection` picks the best scores for the beams and for the local search.
"""
