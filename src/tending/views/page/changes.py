"""The part of a plan's page that says what a replanning has changed."""

from html import escape

from tending.model import Schedule, printable
from tending.solver import Result
from tending.solver.replanning.changes import news_by_label

_SHOWN = 6


def changes_html(subject: Schedule | Result) -> str:
    """The changes by kind. All but the first few lines of each kind are collapsed."""
    if not isinstance(subject, Result) or subject.changes is None:
        return ""
    parts = []
    for label, news in news_by_label(subject.changes).items():
        lines = [f"<div>{escape(printable(line))}</div>" for line in news]
        if rest := lines[_SHOWN:]:
            lines[_SHOWN:] = [
                f"<details><summary>{len(rest):,} more</summary>",
                *rest,
                "</details>",
            ]
        kind = ' class="late"' if label == "newly late" else ""
        parts.append(f"<dt{kind}>{label.capitalize()}</dt><dd>{''.join(lines)}</dd>")
    return f'<section id="changes"><h2>Changes to the plan</h2><dl>{"".join(parts)}</dl></section>'
