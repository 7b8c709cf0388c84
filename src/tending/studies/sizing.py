"""What is known about a cell at several sizes, and what may be concluded from it."""

from dataclasses import dataclass, field

from tending.model import (
    Time,
    aligned,
    clock_of,
    counted,
    format_time,
    with_unit,
)
from tending.studies.additions import Addition
from tending.studies.rows import (
    CellSize,
    Rows,
    fewest_for_deadline,
    machine_differences,
    rate_title,
    row_cells,
)


@dataclass(frozen=True, repr=False)
class Sizing:
    """The result of `size_cell`.

    Attributes:
        rows: One entry per number of machines, ascending. Neither the makespans nor the bounds
            ever rise.
        two_servers: The same counts with one server that loads and one that unloads. Empty if
            the cell has more than one server already, or if they were not tried.
        floor: A lower bound on the makespan that holds for any number of machines; 0 if the
            machines differ.
        deadline: The makespan to be met, if any.
        tolerance: More machines "pay" if they cut the makespan by more than this share of
            the time from when work can first begin.
        interrupted: Whether Ctrl-C or `stop` ended the work before every count had its turn.
        crews: The same counts for each other number of alike servers that was asked for.
        additions: What one more person or machine of each kind gains, the best first.
    """

    rows: tuple[CellSize, ...]
    two_servers: tuple[CellSize, ...]
    floor: Time
    deadline: Time | None
    tolerance: float
    interrupted: bool
    # A bound for one machine fewer than `fewest`, a count which need not be among the rows.
    _bound_below_fewest: Time | None = None
    crews: dict[int, Rows] = field(default_factory=dict, hash=False)
    _had_due_dates: bool = False
    additions: tuple[Addition, ...] = ()

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update({"crews": {}} | state)  # The first release's pickles have none.

    @property
    def enough(self) -> int | None:
        """The count past which more machines stop paying, or None if the last still paid.

        It is the first count whose makespan no larger count was found to cut by more than
        `tolerance`. The largest count has no larger one to be compared with, so it is named only
        if it is within `tolerance` of `floor`.
        """
        *smaller, largest = self.rows
        for row in smaller:
            if not self._pays(row, largest.makespan):
                return row.machines
        return None if self._pays(largest, self.floor) else largest.machines

    @property
    def enough_proven(self) -> bool:
        """Whether it is proven that no number of machines beats `enough` by over `tolerance`."""
        return self.enough is not None and not self._pays(self._row(self.enough), self.floor)

    @property
    def fewest(self) -> int | None:
        """The smallest count for which a schedule was found that meets the deadline."""
        return fewest_for_deadline(self.rows, self.deadline)

    @property
    def fewer_impossible(self) -> bool:
        """Whether `fewest` exists and it is proven that no smaller count meets the deadline."""
        if self.fewest is None or self.deadline is None:
            return False
        return self._bound_below_fewest is None or self._bound_below_fewest > self.deadline

    def findings(self) -> list[str]:
        """The conclusions as sentences, each of which says how far it is proven."""
        found = [self._on_enough()]
        if self.two_servers:
            found.append(self._on_second_server())
        found += map(self._on_crew, self.crews)
        if self.additions:
            found += self._on_additions()
        if self.deadline is not None:
            found += self._on_deadline(self.deadline)
        if (resolution := self.rows[0].schedule.instance.resolution) is not None:
            step = with_unit(format_time(resolution), self.rows[0].schedule.instance.unit)
            found.append(f"All this is for times rounded to multiples of {step}.")
        if self._had_due_dates:
            found.append(
                "This comparison ignores due dates: each plan is made as short as possible."
            )
        if self.interrupted:
            found.append("Interrupted: not every count was searched in full.")
        return found

    def records(self) -> list[dict[str, object]]:
        """One dict per count and kind of server, and per addition, for pandas or polars."""
        measures = "makespan", "lower_bound", "status", "machine_utilisation", "server_utilisation"
        rates = "throughput", "parts_per_hour"
        series = self.rows, self.two_servers, *self.crews.values()
        cells = [("", row) for rows in series for row in rows]
        cells += [(each.name, each.cell) for each in self.additions]
        return [
            {"machines": row.machines, "servers": row.schedule.instance.servers}
            | ({"addition": added} if self.additions else {})
            | {name: getattr(row, name) for name in (*measures, "bottleneck", *rates)}
            for added, row in cells
        ]

    def __str__(self) -> str:
        header = ["machines", "makespan", "bound", "status", "machine use", "server use"]
        header.append(rate_title(self.rows[0]))
        lines = list(map(row_cells, self.rows))
        for title, rows in other_servers(self).items():
            header.append(title)
            makespans = {row.machines: format_time(row.makespan) for row in rows}
            for line, row in zip(lines, self.rows, strict=True):
                line.append(makespans.get(row.machines, ""))
        table = aligned([header, *lines], right=range(len(header)))
        if self.additions:
            lines = [["if you add", "makespan", "bound", "status", "time saved", "proven limit"]]
            for each in self.additions:
                shares = f"{each.gain:.1%}", f"{each.most_gain:.1%}"
                lines.append([each.name, *row_cells(each.cell)[1:4], *shares])
            table += ["", *aligned(lines, right=range(1, len(lines[0])))]
        return "\n".join([*table, "", *self.findings()])

    def __repr__(self) -> str:
        return f"<Sizing: {self.rows[0].machines} to {_n_machines(self.rows[-1].machines)}>"

    def _row(self, machines: int) -> CellSize:
        return next(row for row in self.rows if row.machines == machines)

    def _pays(self, row: CellSize, makespan: Time) -> bool:
        return row.makespan - makespan > self.tolerance * row.span

    def _time(self, value: Time) -> str:
        return clock_of(self.rows[0].schedule.instance).end_text(value)

    def _on_enough(self) -> str:
        largest = self.rows[-1]
        if machine_differences(largest.schedule.instance):
            own = _n_machines(largest.machines)
            table = "first table" if self.additions else "table"
            return f"The {table} keeps your {own}, because they are not identical."
        floor = f"with any number, the work takes at least {self._time(self.floor)}"
        if self.enough is None:
            return f"More than {_n_machines(largest.machines)} may be faster still, but {floor}."
        row = self._row(self.enough)
        adding = f"Having more than {_n_machines(row.machines)}"
        gain = f"at most {100 * self.tolerance:g}%"
        if self.enough_proven:
            return f"{adding} saves {gain}. That is proven: {floor}."
        if not self._pays(row, largest.lower_bound):
            reach = f"for up to {largest.machines} machines, but not for more"
            return f"{adding} saves {gain}. That is proven {reach}."
        return (
            f"{adding} was found to save {gain}. That is not proven: "
            f"{largest.machines} machines might finish as early as "
            f"{self._time(largest.lower_bound)}."
        )

    def _on_second_server(self) -> str:
        def gain(two: CellSize) -> float:
            before = self._row(two.machines).span
            return (before - two.span) / before if before else 0.0

        best = max(self.two_servers, key=gain)
        if gain(best) == 0:
            if all(two.status == "optimal" for two in self.two_servers):
                return "It is proven that a second server gains nothing at the counts shown."
            return "A second server was not found to gain anything, but that is not proven."
        one = self._row(best.machines)
        caveat = "" if one.status == best.status == "optimal" else " (best found, not proven)"
        return (
            f"{self._opening('a second server', 'gains', best.machines)} "
            f"{self._time(best.makespan)} instead of {self._time(one.makespan)}, "
            f"{gain(best):.1%} less{caveat}."
        )

    def _on_crew(self, size: int) -> str:
        """The crew beside the cell's own servers, at the count where they differ most."""

        def change(pair: tuple[CellSize, CellSize]) -> float:
            own, other = pair
            return other.span / own.span - 1 if own.span else 0.0

        pairs = list(zip(self.rows, self.crews[size], strict=False))
        own, other = most = max(pairs, key=lambda pair: abs(change(pair)))
        if change(most) == 0:
            if all(row.status == "optimal" for pair in pairs for row in pair):
                return f"It is proven that a crew of {size} changes nothing at the counts shown."
            return f"A crew of {size} was not found to change anything, but that is not proven."
        verb, way = ("gains", "less") if change(most) < 0 else ("loses", "more")
        caveat = "" if own.status == other.status == "optimal" else " (best found, not proven)"
        return (
            f"{self._opening(f'a crew of {size}', verb, own.machines)} "
            f"{self._time(other.makespan)} instead of {self._time(own.makespan)}, "
            f"{abs(change(most)):.1%} {way}{caveat}."
        )

    def _opening(self, servers: str, verb: str, machines: int) -> str:
        """The words before two makespans. "Most" is said only if several counts were tried."""
        if len(self.rows) == 1:
            return f"With {servers}, the work takes"
        return f"{servers.capitalize()} {verb} most with {_n_machines(machines)}:"

    def _on_additions(self) -> list[str]:
        best, *others = self.additions
        own = f"In the cell with {_n_machines(best.before.machines)}"
        if best.gain <= 0:
            most = max(each.most_gain for each in self.additions)
            added = "any one of these" if others else best.name
            if most <= 0:
                return [f"{own}, it is proven that adding {added} cannot shorten the plan."]
            return [
                f"{own}, no shorter plan was found by adding {added}. "
                f"It could save at most {most:.1%}."
            ]
        ends = f"{self._time(best.cell.makespan)} instead of {self._time(best.before.makespan)}"
        caveat = "" if best.is_proven else " (best found, not proven)"
        verb = "saves the most:" if others else "gives"
        found = [f"{own}, adding {best.name} {verb} {ends}, {best.gain:.1%} less{caveat}."]
        if equal := [each.name for each in others if each.cell.makespan == best.cell.makespan]:
            found.append(f"The same gain comes from {' or '.join(equal)}.")
        elif others and all(each.cell.lower_bound >= best.cell.makespan for each in others):
            found.append("It is proven that none of the others in the table saves more.")
        return found

    def _on_deadline(self, deadline: Time) -> list[str]:
        largest = self.rows[-1]
        subject = f"The deadline of {self._time(deadline)}"
        if self.fewest == 1:
            found = [f"{subject} is met with 1 machine."]
        elif self.fewest is not None:
            verdict = "proven" if self.fewer_impossible else "not proven"
            found = [
                f"{subject} is met with {self.fewest} machines. "
                f"It is {verdict} that fewer machines cannot meet it."
            ]
        elif self.floor > deadline:
            found = [f"{subject} is proven impossible with any number of machines."]
        elif largest.lower_bound > deadline:
            found = [f"{subject} is proven impossible with up to {_n_machines(largest.machines)}."]
        else:
            found = [f"{subject} was not met, but is not proven impossible."]
        with_two = fewest_for_deadline(self.two_servers, deadline)
        if with_two is not None and (self.fewest is None or with_two < self.fewest):
            found.append(f"With a second server it is met with {_n_machines(with_two)}.")
        for size, rows in self.crews.items():
            if (count := fewest_for_deadline(rows, deadline)) is not None:
                found.append(f"With a crew of {size} it is met with {_n_machines(count)}.")
        for each in self.additions:
            if each.cell.makespan <= deadline < each.before.makespan:
                found.append(f"It is met if {each.name} is added.")
        return found


def other_servers(sizing: Sizing) -> dict[str, Rows]:
    """The rows for each other kind of servers than the cell's own, by what a table calls it."""
    crews = {f"crew of {size}": rows for size, rows in sizing.crews.items()}
    return ({"two servers": sizing.two_servers} if sizing.two_servers else {}) | crews


def _n_machines(count: int) -> str:
    return counted(count, "machine")
