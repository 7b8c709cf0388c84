"""Rules that misbehave on purpose. They are in a module so that other processes can import them.

An instance's `unit` is free text, which lets a test tell a rule where to leave a mark.
"""

import os
import signal
import sys
import time
from pathlib import Path

from tending import Schedule, lpt_schedule, solve


def fails_on_three_jobs(instance):
    if instance.jobs == 3:
        raise ZeroDivisionError("three is unlucky")
    return lpt_schedule(instance)


def crashes_on_three_jobs(instance):
    if instance.jobs == 3:
        os._exit(1)
    return lpt_schedule(instance)


def crashes_once(instance):
    """End this worker's process the first time that it is given a marked instance."""
    if instance.unit and not Path(instance.unit).exists():
        Path(instance.unit).touch()
        os._exit(1)
    return lpt_schedule(instance)


def counts_its_calls(instance):
    with open(instance.unit, "a") as log:
        log.write(f"{instance.jobs}\n")
    return lpt_schedule(instance)


def all_at_once(instance):
    return Schedule(instance, [0] * instance.jobs)


def of_one_job(instance):
    return lpt_schedule(instance.replace(processing=[1]))


def interrupts_on_three_jobs(instance):
    """Press Ctrl-C in the process whose number is the instance's unit, and wait to be stopped."""
    if instance.jobs == 3:
        os.kill(int(instance.unit), signal.SIGINT)
    if instance.jobs >= 3:
        time.sleep(0.2)
    return lpt_schedule(instance)


def searches_until_ctrl_c(instance):
    """Search without a limit, and press Ctrl-C in the process that a marked instance names."""
    presses = [int(instance.unit)] if instance.unit else []

    def press_once(_schedule):
        if presses:
            os.kill(presses.pop(), signal.SIGINT)

    return solve(instance, time_limit=None, on_improve=press_once)


def stalls_on_three_jobs(instance):
    while instance.jobs == 3 and not Path(instance.unit).exists():
        time.sleep(0.01)
    return lpt_schedule(instance)


def exits_on_three_jobs(instance):
    if instance.jobs == 3:
        sys.exit(4)
    return lpt_schedule(instance)


def prints_its_jobs(instance):
    print(f"{instance.jobs} jobs", end=";")
    return lpt_schedule(instance)


def searches_for_ever(instance):
    """Leave a mark once the search has begun, and return its schedule without the result."""
    return solve(instance, None, on_improve=lambda _: Path(instance.unit).touch()).schedule
