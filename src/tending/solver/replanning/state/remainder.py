"""What is left to plan: the state of the shop as an instance, with a new memory."""

from fractions import Fraction
from typing import NamedTuple

from tending.engine.partial_plan import PartialPlan
from tending.model import (
    Fact,
    Instance,
    Job,
    MisfitError,
    News,
    Outlook,
    Schedule,
    details_of,
    ending_at,
    facts_of,
    machines_of,
    news_of,
    plain_time,
    ticks_of,
    with_jobs,
    with_news,
    without_finished,
)
from tending.solver.replanning.planned import PlannedJob, memory_of
from tending.solver.replanning.state.checks import check_state
from tending.solver.replanning.state.counts import apply_counts
from tending.solver.replanning.state.mounted import mounted_now
from tending.solver.replanning.state.relief import relieved_machines
from tending.solver.replanning.state.reports import Reports
from tending.solver.replanning.state.servers import (
    AtWork,
    planned_operations,
    positions,
    servers_at_work,
)
from tending.solver.replanning.state.settings import people_of
from tending.solver.replanning.state.shop import Shop
from tending.solver.replanning.state.times_off import TimeOff, event_fact


class Remainder(NamedTuple):
    """What is left to plan.

    Attributes:
        rest: The unfinished jobs in the cell as it is now.
        planned: By job of `rest`: its place in the old plan, or None if it has none. The servers
            have their new numbers, with -1 for one who has left.
        at_work: The server of each operation that is under way.
        relieved: The machines that have more room than the old plan knew of.
    """

    rest: Instance
    planned: list[PlannedJob | None]
    at_work: AtWork
    relieved: set[int]


def remainder(schedule: Schedule, now: Fraction, changed: Instance, reports: Reports) -> Remainder:
    """The changed instance without the finished jobs, with the events, and with a new memory."""
    shop = Shop(schedule, now, changed, reports)
    apply_counts(shop)
    check_state(shop)
    # A job whose changeover is under way keeps its planned load, unless its predecessors are not
    # finished or the servers could not manage all jobs under way.
    changing = [name for name, job in shop.replay.under_way.items() if job.start > now]
    waiting = [name for name in changing if not shop.replay.has_its_parts(name)]
    _postpone_loads(shop, waiting, keep_servers=True)
    rest = _remaining_instance(shop)
    changing = [name for name in changing if name not in waiting]
    if changing and not _can_keep_started(rest):
        _postpone_loads(shop, changing, keep_servers=False)
        rest = _remaining_instance(shop)
    renumbered = _renumbered(shop, shop.planned)
    planned = list(map(renumbered.get, rest.names))
    at_work = servers_at_work(rest, renumbered)
    return Remainder(rest, planned, at_work, relieved_machines(shop, rest))


def _can_keep_started(rest: Instance) -> bool:
    """Whether servers can be found in time for all jobs under way."""
    try:
        PartialPlan(Outlook(ticks_of(rest)).cell)
    except MisfitError:
        return False
    return True


def _postpone_loads(shop: Shop, names: list[str], *, keep_servers: bool) -> None:
    """Let the changeovers for these jobs go on, but leave their loads to be planned again.

    The rest of each changeover becomes downtime of its machine and, if it is attended, an absence
    of its server. An attended changeover that has no server is broken off.
    """
    for name in names:
        job = shop.replay.under_way.pop(name)
        attended = shop.changed.attended_changeover
        server = shop.hours.new_number.get(job.load_server) if keep_servers else None
        is_broken_off = attended and server is None
        kept = [] if is_broken_off else [("downtime", job.machine_name)]
        if attended and server is not None:
            kept.append(("absences", people_of(shop.hours.cell)[server]))
        spans = [TimeOff(*each, shop.now, job.start, is_changeover=True) for each in kept]
        shop.events.times_off.extend(spans)
        shop.facts += map(event_fact, spans)
        shop.replay.occupied[name] = job._replace(load_end=job.start if kept else shop.now)
        if is_broken_off:
            shop.replay.set_up[job.machine_name][name] = None


def _renumbered(shop: Shop, jobs: dict[str, PlannedJob]) -> dict[str, PlannedJob]:
    """Jobs of the old plan with their servers' new numbers, or -1."""
    number = shop.hours.new_number
    return {
        name: job._replace(
            load_server=number.get(job.load_server, -1),
            unload_server=number.get(job.unload_server, -1),
        )
        for name, job in jobs.items()
    }


def _remaining_instance(shop: Shop) -> Instance:
    """The jobs that are left, in the cell as it is, with the new memory."""
    replay, changed = shop.replay, shop.changed
    started = replay.started()
    left, facts = without_finished(shop.jobs, _finished_facts(shop), started, shop.now)
    facts += dict.fromkeys(shop.facts)
    ends = shop.deviations.ends
    if shop.hours.has_new_machine_shifts:  # The new shifts would move the pauses that are over.
        paused = {x: job for x, job in replay.under_way.items() if left[x].get("pausable")}
        ends = {name: job.processing_end for name, job in paused.items()} | ends
    running_long = facts_of(shop.memory, "runs long")
    for name, (machine, start, *_) in started.items():
        usual = running_long.get(name)
        before = usual.value if usual else shop.old_jobs.get(name, left[name])["processing"]
        if name in ends:
            where = machines_of(changed).name(machine)
            left[name], fact = ending_at(
                shop.hours.cell, name, left[name], where, start, ends[name]
            )
            facts.append(fact)
        elif left[name]["processing"] != before and not shop.is_from_command:
            facts.append(Fact("runs long", name, details=details_of(before)))
    cell = shop.events.arguments(changed)
    cell |= {"now": shop.now, "started": started, "mounted": _mounted(shop, left)}
    rest = with_jobs(changed, left, **cell, memory=facts)
    planned = _renumbered(shop, {x: shop.planned[x] for x in started if x in shop.planned})
    server_facts = planned_operations(rest, planned)
    if ticks_of(rest).travel:
        occupied = _renumbered(
            shop, {x: job for x, job in replay.occupied.items() if x in shop.planned}
        )
        at_work = servers_at_work(
            rest.replace(memory=server_facts) if server_facts else rest, planned
        )
        server_facts += positions(rest, shop.old, shop.memory, occupied.values(), at_work)
    # With an empty memory, the next replanning would take gaps in a lot for finished pieces.
    if server_facts or (not facts and memory_of(rest, rest)):
        rest = rest.replace(memory=[*facts, *server_facts] or [Fact("none finished")])
    return with_news(rest, News(settings=news_of(changed).settings))


def _finished_facts(shop: Shop) -> list[Fact]:
    """A fact for each finished job.

    One that was only reported as finished keeps any end that is remembered, as a lag counts from
    it.
    """
    facts = []
    for name, job in shop.replay.finished.items():
        if job:
            times = plain_time(job.start), plain_time(job.completion)
            facts.append(Fact("finished", name, job.machine_name, *times))
        else:
            earlier = shop.remembered.get(name)
            facts.append(Fact("finished", name, end=earlier.end if earlier else None))
    return [fact for fact in facts if fact.name not in shop.surplus]


def _mounted(shop: Shop, left: dict[str, Job]) -> dict[str, str] | None:
    since = {machine: [*x.values()][-1] for machine, x in shop.replay.set_up.items() if x}
    busy = shop.job_on_machine()
    since |= {machine: x for machine, x in shop.remounted.items() if machine not in busy}
    return mounted_now(shop.old, shop.changed, since, left)
