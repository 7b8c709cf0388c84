"""The errors for a state of the shop that cannot be, and the notices for a doubtful one."""

from tending.model import TendingError, clock_of, notify, plain_time
from tending.solver.replanning.state.reports import mention_jobs
from tending.solver.replanning.state.shop import Shop

_STOPS = {
    "downtime": (
        "is down",
        "after the repair, leave out the downtime, and say when its processing will end with "
        '--ends "{name}=TIME" (in Python, ends)',
    ),
    "machine_breaks": ("is stopped", "after the stop, make it pausable"),
}
"""For each kind of time off that stops a job: the machine's state, and how the job may go on."""


def check_state(shop: Shop) -> None:
    """Refuse a state that cannot be, and give notices of what the planner may not have meant."""
    _refuse_impossible(shop)
    _mention_other_steps(shop)
    _mention_doubtful(shop)


def _refuse_impossible(shop: Shop) -> None:
    replay = shop.replay
    text = clock_of(shop.changed).text
    for name, job in replay.under_way.items():
        place = f'Job "{name}" is under way on {job.machine_name}'
        if job.machine is None:
            raise TendingError(
                f"{place}, which is no longer among the machines. "
                "Keep the machine, or replan with the job in redo."
            )
        if down := replay.stopped.get(name):
            state, go_on = _STOPS[down.argument]
            raise TendingError(
                f"{place}, but that machine {state} from {text(plain_time(down.start))}. To "
                f'start the job again, add --redo "{name}" (in Python, redo). '
                f"If it will go on {go_on.format(name=name)}."
            )
    for name in sorted(shop.deviations.ends.keys() & shop.running.ends.keys()):
        if not replay.accounts_for(name):
            raise TendingError(
                f'ends: after what has happened, "{name}" cannot have begun as planned. '
                'Give its start in the list, under "running on" and "running since".'
            )


def _mention_doubtful(shop: Shop) -> None:
    replay = shop.replay
    text = clock_of(shop.changed).text
    for machine, name in shop.job_on_machine().items():
        if shop.remounted.get(machine) not in (None, shop.jobs[name].get("family")):
            notify(
                f'mounted: "{shop.remounted[machine]}" is not used for {machine}, as "{name}" '
                "is under way there. If it is not, name it with --redo (in Python, redo)."
            )
    # A finished job keeps its `details` only for as long as the job list has it.
    unlisted = {name for name, fact in shop.remembered.items() if not fact.details}
    mention_jobs(
        [name for name in shop.jobs if name in unlisted and name in replay.finished],
        "had left the list as finished, and will not be made again. "
        "Give a new order a new name, or name its jobs in redo.",
    )
    if shop.old.now and not shop.old.memory:  # An earlier release has replanned it.
        known = {*shop.planned, *shop.remembered, *replay.finished}
        mention_jobs(
            [name for name in shop.jobs if name not in known],
            "will be made, though not in the old plan. "
            "If any was finished before that plan began, remove it from the jobs.",
        )
    if shop.planned and replay.finished.keys() >= shop.planned.keys():
        end = text(plain_time(max(job.completion for job in shop.planned.values())))
        notify(
            f"now: the old plan ended at {end}, so by {text(plain_time(shop.now))} "
            "all of its jobs count as finished. If they are not, check now."
        )


def _mention_other_steps(shop: Shop) -> None:
    """Only a step that is named is made again. Remind the planner that the part may be lost."""
    replay = shop.replay
    again = sorted(replay.scrapped | shop.reports.redo)
    others = [*replay.precedences.descendants(again, lambda _, name: replay.has_begun(name))]
    mention_jobs(
        [*others, *replay.precedences.ancestors(again, replay.finished.__contains__)],
        "will not be made again, though on the route of a job that will. "
        "If the part is lost, give its other steps in scrap or redo too.",
    )
