"""The sizes up to which no arithmetic overflows. Anything larger is refused when it is built."""

MAX_JOBS = 100_000_000

MAX_DECIMALS = 6

MAX_TIME = 10**15
"""The largest single time, in the user's unit and in ticks. Below 2**53, so floats hold it."""

MAX_HORIZON = 2**62
"""The most that all job lengths and the last release or break may add up to.

Doing one job at a time after the last release and break takes that long, so no time in a list
schedule or an optimal one is larger, and the sum of two such times still fits in uint64.
"""
