"""The sizes up to which no arithmetic overflows. Anything larger is refused when it is built."""

MAX_JOBS = 100_000_000

MAX_NAMED_MACHINES = 1_000_000
"""The most machines that can be told apart. A cell may have any number of further, alike ones."""

MAX_SERVERS = 10_000

MAX_TRAVEL_MACHINES = 1000
"""The most machines of a travel matrix, as finding its detours takes cubic time."""

MAX_DECIMALS = 6

MAX_TICKS = 10**15
"""The largest single time. It is below 2**53, so a float holds it exactly."""

MAX_HORIZON = 2**62
"""The most that `Ticks.horizon` may be, in any unit.

Doing one job at a time after the last release, break and downtime takes that long, so no time in a
list schedule is larger, and the sum of two such times still fits in uint64.
"""
