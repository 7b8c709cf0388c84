"""The command's exit codes."""

DONE = 0
INFEASIBLE = 1
BAD_INPUT = 2
FAILED = 3
INTERRUPTED = 130
