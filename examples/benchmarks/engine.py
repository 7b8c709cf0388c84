"""Time the engine beside a plain loop, and print Markdown tables. Every schedule is checked.

    python examples/benchmarks/engine.py [--largest JOBS]

Times are processor time, the best of a few runs. Memory is measured on Linux and macOS.
"""

import argparse
import heapq
import multiprocessing
import sys
import time
from functools import partial

import numpy as np
from harness import checked, print_table

import tending
from tending.engine import batch_makespans

# Machines, longest processing time, jobs.
UNIT_CASES = [
    (3, 100, 200_000),
    (10, 100, 200_000),
    (100, 100, 50_000),
    (1_000, 1_000, 20_000),
    (10, 10**9, 200_000),
]


def plain_loop(processing, machines):
    """LS in the unit model, with a heap of machines and a set of busy slots."""
    free = [(0, machine) for machine in range(machines)]
    busy, starts, chosen = set(), [], []
    for duration in processing:
        start, machine = free[0]
        offset = duration + 1
        while start in busy or start + offset in busy:
            start += 1
        busy.add(start)
        busy.add(start + offset)
        heapq.heapreplace(free, (start + offset + 1, machine))
        starts.append(start)
        chosen.append(machine)
    return starts, chosen


def fastest(function, *arguments, runs=3):
    """The least seconds that a call took, and its result."""
    seconds = []
    for _ in range(runs):
        began = time.process_time()
        result = function(*arguments)
        seconds.append(time.process_time() - began)
    return min(seconds), result


def draw(least, most, shape, seed=0):
    return np.random.default_rng(seed).integers(least, most + 1, shape)


def timed_schedule(instance, rule=tending.list_schedule):
    """Nanoseconds a job for the whole call, and the schedule."""
    seconds, schedule = fastest(rule, instance)
    return seconds / instance.jobs * 1e9, checked(schedule)


def unit_rows():
    yield "Machines", "p up to", "Jobs", "Plain loop, ns a job", "`list_schedule`", "Speed-up"
    for machines, longest, jobs in UNIT_CASES:
        processing = draw(1, longest, jobs)
        seconds, expected = fastest(plain_loop, processing.tolist(), machines)
        plain = seconds / jobs * 1e9
        ours, schedule = timed_schedule(tending.Instance(processing, machines=machines))
        assert (schedule.start.tolist(), schedule.machine.tolist()) == expected
        yield machines, longest, jobs, round(plain), round(ours), f"{plain / ours:.1f}x"


def general_rows(jobs=20_000):
    yield "Load and unload 1 to 25, p 10 to 100", "Machines", "LS, ns a job", "LPT"

    def times(scale):
        spans = {"processing": (10, 100), "load": (1, 25), "unload": (1, 25)}
        return {
            name: draw(least * scale, most * scale, jobs, seed)
            for seed, (name, (least, most)) in enumerate(spans.items())
        }

    breaks = [(start, start + 10) for start in range(100, 100 * jobs, 100)]
    for label, machines, arguments in [
        ("as is", 3, times(1)),
        ("as is", 10, times(1)),
        ("as is", 100, times(1)),
        ("drawn 60,000 times finer", 10, times(60_000)),
        ("two servers", 10, {**times(1), "servers": "separate"}),
        ("a release each", 10, {**times(1), "release": np.sort(draw(0, 30 * jobs, jobs))}),
        ("a break each", 10, {**times(1), "breaks": breaks}),
    ]:
        instance = tending.Instance(machines=machines, **arguments)
        rules = tending.list_schedule, tending.lpt_schedule
        yield label, machines, *(round(timed_schedule(instance, rule)[0]) for rule in rules)


def batch_rows(instances=10_000, jobs=20):
    yield "Machines", "p up to", "Batch, ns a job", "One by one", "As one long list", "Speed-ups"
    for machines, longest in (3, 20), (3, 100), (10, 20), (10, 100):
        table = draw(1, longest, (instances, jobs))
        seconds, makespans = fastest(batch_makespans, table, machines)
        batch = seconds / table.size * 1e9
        build = partial(tending.Instance, machines=machines)
        costs, schedules = zip(*(timed_schedule(build(row)) for row in table[:200]), strict=True)
        assert [schedule.makespan for schedule in schedules] == makespans[:200].tolist()
        single, long = np.mean(costs), timed_schedule(build(table.ravel()))[0]
        gains = f"{single / batch:.0f}x, {long / batch:.0f}x"
        yield machines, longest, round(batch), round(single), round(long), gains


def size_row(jobs):
    processing = draw(1, 100, jobs)
    build, instance = fastest(partial(tending.Instance, machines=10), processing, runs=1)
    scheduling, schedule = fastest(tending.list_schedule, instance, runs=1)
    check, found = fastest(tending.violations, schedule, runs=1)
    assert not found
    return jobs, *(f"{seconds:.2f}" for seconds in (build, scheduling, check)), peak_megabytes()


def size_rows(largest):
    yield "Jobs on 10 machines", "Build, s", "Schedule, s", "Check, s", "Peak of the process, MB"
    for jobs in largest // 10, largest:
        # A process for each size, so that the peak is its own.
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            yield pool.apply(size_row, (jobs,))


def peak_megabytes():
    if sys.platform == "win32":
        return "not measured"
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) // 10**6


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--largest", type=int, default=10_000_000, metavar="JOBS")
    largest = parser.parse_args().largest
    for table in size_rows(largest), unit_rows(), general_rows(), batch_rows():
        header, *rows = table
        print_table(header, [[f"{c:,}" if isinstance(c, int) else c for c in row] for row in rows])


if __name__ == "__main__":
    main()
