"""The planner's counts of finished pieces and of scrap, which override the old plan."""

from tending.model import TendingError
from tending.solver.replanning.state.reports import mention_jobs, newly_scrap
from tending.solver.replanning.state.shop import Shop


def apply_counts(shop: Shop) -> None:
    """Correct the shop's replay by the counts, and give notices of what that changes."""
    replay = shop.replay
    counts = {row.names: row.done for row in shop.rows if row.done is not None}
    counts |= shop.reports.done(shop.jobs)
    counted_jobs = {name for pieces in counts for name in pieces}
    scrap, facts = newly_scrap(shop.rows, shop.memory)
    shop.facts += facts
    # A row counts only good pieces. Its new scrap first counts as finished, and is scrapped below.
    for pieces in scrap.keys() & counts.keys():
        finished = sum(name in replay.finished for name in pieces)
        scrap[pieces] = min(scrap[pieces], max(finished - counts[pieces], 0))
        counts[pieces] += scrap[pieces]
    due_by_now = [
        x for x, job in shop.history.items() if job.completion <= shop.now and x in shop.jobs
    ]
    unmade = [x for x in due_by_now if x not in counted_jobs and not replay.accounts_for(x)]
    undone = [name for pieces, done in counts.items() for name in replay.set_done(pieces, done)]
    mention_jobs(
        replay.finish_earlier_steps(counted_jobs),
        "will count as finished, as a later step is done or running. "
        'If that is wrong, give its own count under "done".',
    )
    unmade += replay.undo_later_steps(undone, counted_jobs)
    mention_jobs(
        [name for name in unmade if name not in replay.finished],
        "cannot have been made as planned, after what has happened, and will be made now. "
        'If any was made all the same, say so with "done".',
    )
    mention_jobs(
        undone,
        'should be finished by the old plan, but not by "done", and will be made now. '
        "If that count is out of date, correct it or leave it empty.",
    )
    for pieces, count in scrap.items():
        replay.scrap(pieces, count)
    for pieces, count in shop.reports.scrap(shop.jobs).items():
        if (found := replay.scrap(pieces, count)) < count:
            raise TendingError(
                f'scrap: of the lot of "{pieces[0]}", only {found:,} are finished. '
                "Give no more than that. For a piece under way, use redo."
            )
