"""The manual's tables lead from each statement to a function, a file and a test that exist."""

import inspect
import re
from pathlib import Path

import pytest

import tending
from tending import theory

ROOT = Path(__file__).parents[2]
TUTORIAL = (ROOT / "docs" / "tutorials" / "researcher.md").read_text("utf-8")
WORST_CASES = (ROOT / "docs" / "worst-cases.md").read_text("utf-8")
STATEMENTS = {
    "Section": "2 3 4 5 6 7",
    "Lemma": "2.1 4.1 4.2 5.1 5.2 5.3 5.4 6.1 6.2 6.3",
    "Theorem": "3.1 5.5 6.4 7.1",
    "Corollary": "7.2",
    "Remark": "7.3",
}


def table(page, heading):
    """The rows of the first table under a heading, as lists of cells without their backticks."""
    lines = re.search(r"(^\|.*\n)+", page.partition(f"## {heading}\n")[2], re.MULTILINE)[0]
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines.splitlines()[2:]]


PAPER = table(TUTORIAL, "From the paper to the code")
OURS = table(WORST_CASES, "Checking the results")


def test_every_section_and_statement_of_the_paper_has_a_row():
    listed = {name for row in PAPER for name in row[0].partition(":")[0].split(", ")}
    assert listed == {
        f"{kind} {n}" for kind, numbers in STATEMENTS.items() for n in numbers.split()
    }


def test_each_function_is_public_and_defined_in_the_file_beside_it():
    for _, name, link, _ in PAPER:
        function = getattr(tending if name in tending.__all__ else theory, name)
        file = inspect.getmodule(function).__file__.replace("\\", "/").rpartition("/tending/")[2]
        assert link == f"[{file}](../../src/tending/{file})"


def test_every_check_has_a_row():
    listed = {row[1] for row in PAPER if row[1].startswith("check_")} | {row[2] for row in OURS}
    checks = {name for name in theory.__all__ if name.startswith("check_")}
    assert listed == checks - {"check_paper", "check_ratio"}


def test_each_test_exists():
    sources = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/test_*.py"))
    assert [row[3] for row in PAPER + OURS if f"def {row[3]}(" not in sources] == []


@pytest.mark.parametrize(
    ("page", "heading", "published"),
    [(TUTORIAL, "The other guarantees", True), (WORST_CASES, "The results", False)],
    ids=["published", "unpublished"],
)
def test_every_guarantee_has_a_row(page, heading, published):
    def names(published):
        return {
            name for m in (1, 2, 3) for name in theory.guarantees("lpt", m, published=published)
        }

    expected = names(True) if published else names(False) - names(True)
    assert {row[0] for row in table(page, heading)} == expected
