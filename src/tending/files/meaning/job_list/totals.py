"""Rows that sum up the others, and so are not jobs.

A row is skipped if a workbook's formulas show it to be a total, or if its figures add up and it
also has a *mark*. Adding up is not enough, since a real part may take as long as two others.

A mark is a word for Total, an empty name, or a word that occurs only in rows that add up. The last
row needs no mark in the cases that `_ends_with_total` lists. Formulas are not seen in `.xls`.
"""

import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from tending.files.meaning.fields.names import is_total_label
from tending.files.meaning.job_list.sums import (
    Figures,
    Flags,
    is_rounded_sum,
    is_statistic,
    summed_rows,
)
from tending.files.raw.options import some
from tending.files.tables.table import InputTable
from tending.files.tables.units import entries, folded, words_in
from tending.files.tables.values import text_of
from tending.files.tables.words import STATISTIC, TOTAL
from tending.model import format_time

_TOTALS, _STATISTICS = entries(TOTAL), entries(STATISTIC)
_PLAIN = frozenset(words_in(f"{TOTAL} {STATISTIC} grand sub sous general generale geral общий"))
_NO_NAME = "no name"  # A mark that cannot be a word.


def summary_kind(label: str) -> str | None:
    """Whether a label has a word for a "total", or for a "statistic" such as an average."""
    text = "" if label.startswith("'") else folded(label)
    if _has_any(text, _TOTALS):
        return "total"
    return "statistic" if _has_any(text, _STATISTICS) else None


class TotalFinder:
    """The search for the totals in a table of two rows or more. Rows go by their index.

    `is_ours` says that tending wrote the table. All of its names are then those of jobs.
    """

    def __init__(self, table: InputTable, figures: Figures, is_ours: bool) -> None:
        self.table, self.figures, self.is_ours = table, figures, is_ours
        self.times = next(iter(figures.values()))  # The processing times, on some machine.
        self.last = len(table.rows) - 1
        names = [table.columns["name"].cells] if "name" in table.columns else []
        self.texts = [*names, *table.labels]
        self.labels = self._labels()
        self.has_noted = False
        # The more figures other than 0 a row has, the less likely they are to add up by chance.
        self.evidence = np.sum([column > 0 for column in figures.values()], axis=0)

    def find(self) -> set[int]:
        """The totals. A row that may be one, but is kept, gives a notice or an error."""
        filled = np.sum(~np.isnan([*self.figures.values()]), axis=0)
        certain = self._computed() | {i for i in self.labels if not filled[i] and self._is_plain(i)}
        marked = {i for i, label in self.labels.items() if summary_kind(label) == "total"}
        marked |= self._marked_alike({*certain, *self.labels})
        totals = {*certain, *marked, *self.labels}
        for _ in range(2):  # Candidates that fail the first round count as jobs in the second.
            totals = certain | self._sums(marked, totals) | self._statistics(totals)
        if self._ends_with_total(totals):
            totals.add(self.last)
        for index in sorted(self.labels.keys() - totals):
            self._check_kept(index, totals)
        return totals

    def _labels(self) -> dict[int, str]:
        """For each row that has a word such as Total or Average, the text of that cell."""
        labels: dict[int, str] = {}
        for cells in reversed(self.texts):
            if summary_kind("\n" + "\n".join(map(str, cells))):  # Faster than cell by cell.
                texts = set(filter(summary_kind, set(map(str, cells))))
                found = {index: text_of(cell) for index, cell in enumerate(cells) if cell in texts}
                if len(found) < len(self.table.rows):  # A word in all rows is a customer or a unit.
                    labels |= found
        for field, column in self.figures.items():
            for index in np.flatnonzero(np.isnan(column)).tolist():
                if summary_kind(text := text_of(self.table.columns[field].cells[index])):
                    labels[index] = text
        return {i: text for i, text in labels.items() if not self.is_ours or is_total_label(text)}

    def _computed(self) -> set[int]:
        """The rows whose figures are all formulas over their own columns."""
        found, columns = set(), self.table.columns
        for index, row in enumerate(self.table.rows if self.table.aggregates else ()):
            sums = {
                f for f in self.figures if columns[f].position in self.table.aggregates.get(row, ())
            }
            if sums and all(f in sums or np.isnan(c[index]) for f, c in self.figures.items()):
                found.add(index)
        return found

    def _marked_alike(self, known: set[int]) -> set[int]:
        """The rows that add up and have a mark that no job has: an empty name, or any word.

        This finds the subtotals in a language whose word for Total is not known.
        """
        sizes, _ = summed_rows(self.figures, self._jobs(known))
        if not self.texts or sizes.max() < 2:
            return set()
        is_sum = (sizes > 0) | ~self._jobs(known)
        is_sum[-1] |= is_sum[-2]  # A grand total after subtotals, which is checked later.
        rows: dict[str, list[int]] = {}
        for index in np.flatnonzero(is_sum).tolist():
            for mark in self._marks(index):
                rows.setdefault(mark, []).append(index)
        # A word is a mark if several sums have it, one of them is unlikely to be chance, no job
        # follows the last of them, and none of them is among the rows that the next one sums up.
        strong = (sizes > 1) & (self.evidence > 1) & self._jobs(known)
        telling = {
            mark
            for mark, found in rows.items()
            if found[1:] and strong[found].any() and is_sum[found[-1] :].all()
            if not any(row - above <= sizes[row] for above, row in pairwise(found))
        }
        nameless = rows.get(_NO_NAME, [])
        if (sizes[nameless] > 1).any():
            telling.add(_NO_NAME)
        for index in np.flatnonzero(~is_sum).tolist():
            if telling:
                telling -= self._marks(index)
        # Where jobs lack a name too, a row without one needs more figures that add up.
        sure = {index for index in nameless if sizes[index] > 1 and self.evidence[index] > 2}
        return sure.union(*(rows[mark] for mark in telling))

    def _marks(self, index: int) -> set[str]:
        texts = [text_of(cells[index]) for cells in self.texts]
        words = [] if self.is_ours else words_in(" ".join(texts))
        return {word for word in words if not word.isdigit()} | (set() if texts[0] else {_NO_NAME})

    def _sums(self, marked: set[int], others: set[int]) -> set[int]:
        """Those of `marked` that are the sum of the jobs above or, if labelled, of those below."""
        found, of_one_job = set[int](), set[int]()
        for below in (False, True) if marked else ():
            sizes, is_group = summed_rows(self.figures, self._jobs(others), below)
            for index in marked & self.labels.keys() if below else marked:
                is_clear = self._is_clear(index, index + 1 if below else index - 1)
                if sizes[index] and (is_group[index] or (is_clear and sizes[index] > 1)):
                    (found if is_clear or sizes[index] > 1 else of_one_job).add(index)
        # Equal jobs are common. So an unclear sum of one job counts only beside other totals.
        return found | of_one_job if found else found

    def _statistics(self, others: set[int]) -> set[int]:
        """The clearly labelled rows that are an average, or a rounded sum, of the jobs above."""
        found, jobs = set(), np.flatnonzero(self._jobs(others))
        starts = np.flatnonzero(np.diff(jobs, prepend=-2) > 1)  # Where each group of jobs starts.
        for index, label in self.labels.items():
            end = int(jobs.searchsorted(index))
            if end and self._is_clear(index, jobs[end - 1]):
                spans = jobs[starts[starts.searchsorted(end) - 1] : end], jobs[:end]
                fits = is_statistic if summary_kind(label) == "statistic" else is_rounded_sum
                if any(fits(self.figures, index, span) for span in spans):
                    found.add(index)
        return found

    def _ends_with_total(self, totals: set[int]) -> bool:
        """Whether the last row is a total, though it has no mark. A doubtful row gets a notice.

        It must be the sum of all jobs, and chance must be unlikely. That is so after two other
        totals. With two figures in the row it takes one other total or five jobs, and with a
        quantity and two more figures it takes three jobs. A row with no name may also be the mean.
        """
        jobs = np.flatnonzero(self._jobs({*totals, self.last}))
        if len(jobs) < 2 or self.is_ours:
            return False
        evidence = self.evidence[-1]
        sizes, is_group = summed_rows(self.figures, self._jobs(totals))
        is_unmarked = self.last not in totals and self.last not in self.labels
        has_many = len(jobs) >= (3 if "quantity" in self.figures and evidence > 2 else 5)
        is_sure = len(totals) > 1 or (evidence > 1 and (totals or has_many))
        may_be_mean = is_unmarked and evidence > 1 and np.ptp(self.times[jobs]) > 0
        is_mean = may_be_mean and is_statistic(self.figures, self.last, jobs, only_mean=True)
        is_nameless = self.texts and not text_of(self.texts[0][-1])
        if (is_unmarked and sizes[-1] == len(jobs) and is_sure) or (is_mean and is_nameless):
            return True
        doubtful = self._jobs(totals) & is_group & (sizes > 1) & ((sizes + 1) * self.evidence > 5)
        doubtful[-1] |= is_mean and len(jobs) > 2
        if doubtful.any():
            self._note_kept(int(doubtful.argmax()))
        return False

    def _check_kept(self, index: int, totals: set[int]) -> None:
        """Give a notice or an error for a row that has a label such as Total, but does not add up.

        A last row called Total is refused as an outdated sum. It is kept as a job only if it has
        all its figures and is shorter than some other job, which no sum can be.
        """
        times, is_total = self.times, summary_kind(self.labels[index]) == "total"
        if is_total and index == self.last and self._is_plain(index):
            jobs = self._jobs({*totals, index})
            has_gap = any(np.isnan(column[-1]) for column in self.figures.values())
            sums = {field: np.nansum(column[jobs]) for field, column in self.figures.items()}
            wrong = [f for f, total in sums.items() if abs(total - self.figures[f][-1]) > 1e-6]
            if wrong and (has_gap or not (times[jobs] > times[-1]).any()):
                rows = self.table.hidden
                hidden = f", with the hidden rows {some(rows)}" if rows else ""
                raise self.table.error(
                    wrong[0],
                    -1,
                    "is in a Total row, but the rows above add up to "
                    f"{format_time(round(float(sums[wrong[0]]), 6))}{hidden}. "
                    "Correct or delete the row or, if it is a job, rename it.",
                )
        if self._is_plain(index) or (is_total and index and times[index] >= times[index - 1]):
            self._note_kept(index)

    def _note_kept(self, index: int) -> None:
        if not self.has_noted:
            self.has_noted = True
            row = self.table.rows[index]
            self.table.source.note(f"read row {row} as a job. If it is a total, delete it.")

    def _jobs(self, others: set[int]) -> Flags:
        """For each row, whether it is a job, given that all `others` are not."""
        is_job = np.ones(self.last + 1, bool)
        is_job[[*others]] = False
        return is_job

    def _is_plain(self, index: int) -> bool:
        """Whether a row's label says Total or Average, and names nothing."""
        label = self.labels.get(index, "?")
        return is_total_label(label) or set(words_in(label) or "?") <= _PLAIN

    def _is_clear(self, index: int, job: int) -> bool:
        """Whether a row's label is a bare Total, or repeats a text of `job`, as in "Hub Total"."""
        if self._is_plain(index):
            return True
        if index not in self.labels or job in self.labels or not 0 <= job <= self.last:
            return False
        names = (text_of(cells[job]) for cells in self.texts)
        return any(name and _has_any(self.labels[index], [name]) for name in names)


def _has_any(text: str, words: Iterable[str]) -> bool:
    """Whether one of `words` is in the text, as a whole word where its script has spaces."""
    return any(
        word > "\u3000" or re.search(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", text)
        for word in words
        if word in text
    )
