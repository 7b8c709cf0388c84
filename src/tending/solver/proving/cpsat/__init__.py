"""The problem as a model for OR-Tools' CP-SAT. `driving/cpsat.py` runs it."""
