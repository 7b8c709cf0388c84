"""The rules on what the servers do."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tending.model.arrays import Time
from tending.model.feasibility.overlaps import meetings, overlaps, sort_and_are_disjoint
from tending.model.feasibility.violation import (
    Kind,
    Violation,
    between,
    machine_of,
    violation_at,
    when,
)
from tending.model.instance import job_name, machines_of
from tending.model.schedule import Schedule, solution_of
from tending.model.text import counted, format_time

_WHILE_OFF = {"break": "during the break", "absence": "while absent", "shift": "while off shift"}


def server_violations(schedule: Schedule, number: int) -> Iterator[Violation]:
    """One server's operations that meet another or its time off, or leave no time to travel."""
    solution, instance = solution_of(schedule), schedule.instance
    server = solution.ticks.server_in_words(number)
    breaks = solution.calendars.off_duty(number)
    pause, resume = solution.steps(np.array(breaks, np.int64).reshape(-1, 2)).T
    start, end = solution.spans(number)
    apart = sort_and_are_disjoint(start, end)
    if apart and not solution.ticks.travel and not meetings(start, end, pause, resume):
        return
    start, end = solution.spans(number)  # Again, because the quick test has sorted them.
    job, is_load = solution.owners(number)

    def action(operation: int, ending: str = "s") -> str:
        """Such as "loads J1" or, without the verb's ending, "load J1"."""
        verb = f"load{ending}" if is_load[operation] else f"unload{ending}"
        if start[operation] < solution.start[job[operation]] and is_load[operation]:
            verb = f"change{ending} over and {verb}"
        return f"{verb} {job_name(instance, int(job[operation]))}"

    for first, second in overlaps(start, end):
        one, other = action(first, ending=""), action(second, ending="")
        text = f"{server} is needed for two things: to {one}, and to {other}"
        yield violation_at(schedule, "server", (job[first], job[second]), start[second], text)
    for operation, met in meetings(start, end, pause, resume):
        since = max(start[operation], pause[met])
        kind = _why_off(schedule, number, solution.time(since))
        text = (
            f"{server} {action(operation)} {_WHILE_OFF[kind]} from {between(schedule, breaks[met])}"
        )
        yield violation_at(schedule, kind, (job[operation],), since, text)
    order = np.argsort(start, kind="stable").tolist() if solution.ticks.travel else []
    if order and (position := (solution.ticks.positions or {}).get(number)):
        origin, since = position
        first = order[0]
        arrival = since + solution.ticks.walk(origin, int(schedule.machine[job[first]]))
        if start[first] < arrival * solution.division:
            text = (
                f"{server} {action(first)} on {machine_of(schedule, job[first])}, but comes from "
                f"{machines_of(instance).name(origin)} and cannot be there before "
                f"{when(schedule, solution.ticks.to_user(arrival))}"
            )
            yield violation_at(schedule, "travel", (job[first],), start[first], text)
    for first, second in pairwise(order):
        origin, target = (int(schedule.machine[job[each]]) for each in (first, second))
        walk = solution.ticks.walk(origin, target)
        gap = start[second] - end[first]
        if 0 <= gap < walk * solution.division:
            text = (
                f"{server} {action(second)} on {machine_of(schedule, job[second])} only "
                f"{format_time(solution.time(gap))} after it {action(first)} on "
                f"{machine_of(schedule, job[first])}, but the way there takes "
                f"{format_time(solution.ticks.to_user(walk))}"
            )
            yield violation_at(schedule, "travel", (job[first], job[second]), start[second], text)


def wrong_servers(schedule: Schedule) -> Iterator[Violation]:
    """Operations by a server that does not exist, or by the other of two separate ones."""
    solution = solution_of(schedule)
    ticks, names = solution.ticks, solution.ticks.server_names
    if solution.decisions.keys().isdisjoint({"load_server", "unload_server"}):
        return
    (start, _), (job, is_load) = solution.spans(), solution.owners()
    server = solution.operation_servers()
    wrong = server != np.where(is_load, 0, 1) if ticks.separate else server >= ticks.crew
    for operation in np.flatnonzero(wrong).tolist():
        number = int(server[operation])
        verb = "loaded" if is_load[operation] else "unloaded"
        text = f"{job_name(schedule.instance, job[operation])} is {verb} by "
        if number < len(names):
            text += ticks.server_in_words(number)
        else:
            text += (
                f"server {number + 1}, but the instance has only {counted(len(names), 'server')}"
            )
        yield violation_at(schedule, "server", (job[operation],), start[operation], text)


def missing_skills(schedule: Schedule) -> Iterator[Violation]:
    """Operations by a server that may not tend the machine."""
    solution, instance = solution_of(schedule), schedule.instance
    for server, skills in enumerate(instance.skills or ()):
        if skills is not None:
            (start, _), (job, is_load) = solution.spans(server), solution.owners(server)
            for each in np.flatnonzero(~np.isin(solution.machine[job], skills)).tolist():
                text = (
                    f"{solution.ticks.server_in_words(server)} "
                    f"{'loads' if is_load[each] else 'unloads'} {job_name(instance, job[each])}, "
                    f"but may not tend {machine_of(schedule, job[each])}"
                )
                yield violation_at(schedule, "skill", (job[each],), start[each], text)


def _why_off(schedule: Schedule, server: int, time: Time) -> Kind:
    """Why a server is off at a time. The time between shifts that all servers share is a break."""
    instance = schedule.instance
    if any(who == server and start <= time < end for who, start, end in instance.absences):
        return "absence"
    in_a_break = any(start <= time < end for start, end in instance.breaks)
    return "shift" if isinstance(instance.shifts, dict) and not in_a_break else "break"
