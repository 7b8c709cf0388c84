"""What to tell a user whose file lacks the start date or the machines."""

from tending.files.raw.options import WORKBOOKS, option
from tending.files.raw.source import Source


def needs_start(source: Source) -> str:
    """The complaint about a date in a plan with no start. It follows the date in a sentence."""
    problem = "is a calendar date, so the plan needs a start date."
    example = option("starts_at", "2026-03-02 06:00")
    if source.format in WORKBOOKS:
        return f'{problem} Fill in "starts at" in the sheet Settings, or give {example}.'
    return f"{problem} Give one, as in {example}."


def machines_advice(source: Source, otherwise: str) -> str:
    """Advice on giving the machines. `otherwise` says how without a sheet, in lower case."""
    if source.format in WORKBOOKS:
        return f'List them in the sheet Machines, under the header "machine", or {otherwise}.'
    return f"{otherwise[0].upper()}{otherwise[1:]}."
