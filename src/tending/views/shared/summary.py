"""The few facts that stand beside a picture."""

from html import escape
from statistics import fmean

from tending.model import (
    Schedule,
    clock_of,
    counted,
    format_time,
    has_orders,
    headline,
    order_book,
    printable,
    server_titles,
    ticks_of,
    utilisation,
    verdict,
    violations,
)
from tending.solver import Result, assess
from tending.solver.result import explanation, shown_gap
from tending.views.shared.wording import time_text

_MOST_VIOLATIONS = 10
_MOST_PEOPLE = 12  # With more, only their mean busy share is shown.


def caption(subject: Schedule | Result) -> str:
    """One line on the orders, or else on the makespan. Only a result can call that optimal."""
    schedule = subject.schedule if isinstance(subject, Result) else subject
    if schedule.instance.jobs == 0:
        return "No jobs"
    if has_orders(schedule.instance):
        line = printable(" ".join(verdict(order_book(schedule))))
        return f"Infeasible. {line}" if subject is schedule and violations(schedule) else line
    line = f"Makespan {printable(clock_of(schedule.instance).end_text(schedule.makespan))}"
    if isinstance(subject, Result):
        quality = "optimal" if subject.status == "optimal" else f"gap {shown_gap(subject)}"
        return f"{line}, {quality}"
    return f"{line}, infeasible" if violations(schedule) else line


def summary_html(subject: Schedule | Result) -> str:
    """The figures as a table of one row, and below it the reasons for them."""
    schedule = subject.schedule if isinstance(subject, Result) else subject
    unit = schedule.instance.unit
    facts = {}
    if schedule.instance.due is not None:
        late = counted(int((schedule.late_by > 0).sum()), "job")
        facts = {"Late": late, "Tardiness": format_time(schedule.tardiness)}
    facts["Makespan"] = time_text(schedule.makespan, unit)
    notes = [f"{headline(schedule.instance)}."]
    if schedule.instance.starts_at and schedule.instance.jobs:
        notes.append(f"The plan ends on {clock_of(schedule.instance).text(schedule.makespan)}.")
    if isinstance(subject, Schedule) and (found := violations(subject)):
        facts |= {"Status": "infeasible", "Violations": f"{len(found):,}"}
        notes += map(str, found[:_MOST_VIOLATIONS])
        if len(found) > _MOST_VIOLATIONS:
            notes.append(f"And {counted(len(found) - _MOST_VIOLATIONS, 'more violation')}.")
    else:
        result = subject if isinstance(subject, Result) else assess(subject)
        busy = utilisation(schedule)
        facts |= {
            "Lower bound": time_text(result.lower_bound, unit),
            "Gap": shown_gap(result),
            "Status": result.status,
            "Machines busy": f"{busy.machines:.0%}",
        }
        titles = server_titles(schedule.instance, range(len(busy.servers)))
        shares = {
            f"{printable(title)} busy": share
            for title, share in zip(titles, busy.servers.values(), strict=True)
        }
        if len(shares) > (_MOST_PEOPLE if ticks_of(schedule.instance).people else 2):
            shares = {"Servers busy": fmean(shares.values())}
        facts |= {title: f"{share:.0%}" for title, share in shares.items()}
        # Only a result knows how its search ended, so a bare schedule omits that sentence.
        keeps_last = subject is result or result.status == "optimal" or not schedule.instance.jobs
        notes += explanation(result) if keeps_last else explanation(result)[:-1]
    return table_html(list(facts), [list(facts.values())], "facts") + paragraph_html(notes)


def table_html(header: list[str], rows: list[list[str]], kind: str) -> str:
    """A table of plain text with the CSS class `kind`."""

    def row(cells: list[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>\n"

    body = "".join(row(cells, "td") for cells in rows)
    return f'<table class="{kind}"><thead>{row(header, "th")}</thead><tbody>{body}</tbody></table>'


def paragraph_html(sentences: list[str]) -> str:
    """A paragraph of plain text."""
    return f"<p>{escape(printable(' '.join(sentences)))}</p>"
