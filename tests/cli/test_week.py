"""A simulated shop that lives with the command: it carries out plans, has bad luck, and replans.

The shop shares no code with the product. It writes its job list as CSV, reads each plan as JSON,
and keeps a log of its own. In the end that log must be one feasible schedule with every piece once.
"""

import contextlib
import io
import json
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from itertools import count, pairwise
from math import inf
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from tending.cli import main

NIGHTS = [(day * 100 + 70, day * 100 + 100) for day in range(12)]
CHANGEOVER = 5
WAITS, CHOICES = st.integers(0, 45), st.integers(0, 11)
LOTS = st.fixed_dictionaries(
    {
        "quantity": st.integers(1, 7),
        "processing": st.integers(4, 25),
        "load": st.integers(1, 3),
        "unload": st.integers(1, 3),
        "family": st.sampled_from("AB"),
        "due": st.integers(20, 300),
    }
)


@dataclass
class Run:
    """One piece on one machine. `left` is when it has gone, whether made or lost."""

    name: str
    machine: int
    taken: int
    start: int
    done: int
    load_server: int
    unload_start: float = inf
    unload_server: int = 0
    left: float = inf
    is_good: bool = False

    @property
    def lot(self):
        return self.name.partition(" #")[0]


class Week(RuleBasedStateMachine):
    @initialize(
        lots=st.lists(LOTS, min_size=2, max_size=4),
        machines=st.integers(1, 3),
        servers=st.integers(1, 2),
        travel=st.sampled_from([0, 3]),
        attended=st.booleans(),
        may_wait=st.sampled_from([True, True, False]),
    )
    def monday(self, lots, machines, servers, travel, attended, may_wait):
        self.folder = tempfile.TemporaryDirectory()
        self.lots = {f"P{number}": dict(lot) for number, lot in enumerate(lots)}
        self.cell = {"machines": machines, "servers": servers, "travel": travel}
        self.cell["attended changeover"] = "yes" if attended else "no"
        self.cell["max wait"] = "unlimited" if may_wait else 0
        self.travel, self.attended, self.may_wait = travel, attended, may_wait
        self.now, self.log, self.down, self.crews = 0, [], [], [(0, servers)]
        self.scrap, self.saved, self.serial = Counter(), None, count()
        self.command("solve", self.job_list(with_done=False))

    # What the planner does.

    def job_list(self, with_done):
        rows = [",".join(["part", *sorted(self.lots["P0"]), "scrap", "done"])]
        for name, lot in self.lots.items():
            done = self.made()[name] + self.scrap[name] if with_done else ""
            rows.append(
                ",".join(map(str, [name, *map(lot.get, sorted(lot)), self.scrap[name], done]))
            )
        rows += ["[Settings]", "setting,value", f"changeover,{CHANGEOVER}", "tolerance,2%"]
        rows += [f"{key},{value}" for key, value in self.cell.items()]
        rows += ["[Breaks]", "from,to", *(f"{start},{end}" for start, end in NIGHTS)]
        path = Path(self.folder.name, "jobs.csv")
        path.write_text("\n".join(rows))
        return path

    def command(self, *words, suffix="json"):
        path = Path(self.folder.name, f"{next(self.serial)}.{suffix}")
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            code = main([*map(str, words), "--max-iterations", "2", "--json", "-o", str(path)])
        assert code == 0, err.getvalue()
        self.saved, self.plan = path, json.loads(out.getvalue())

    def replan(self, *flags, way=0):
        """`way` chooses the file's format, and whether the list is given, and with its counts."""
        jobs = [self.job_list(with_done=way % 3 == 1)] if way % 3 < 2 else []
        suffix = "xlsx" if way == 11 else "json"
        self.command("replan", self.saved, *jobs, "--now", self.now, *flags, suffix=suffix)
        under_way = self.plan["instance"].get("started", {})
        for run in self.on_machines():
            if run.start >= self.now and run.name not in under_way:
                run.left = self.now  # The new plan breaks off a changeover.
        held = {run.name: [run.machine, run.start] for run in self.on_machines()}
        assert {name: at[:2] for name, at in under_way.items()} == held
        planned = Counter(name.partition(" #")[0] for name in self.plan["names"])
        assert planned + self.made() == {name: x["quantity"] for name, x in self.lots.items()}

    # What the shop does.

    def on_machines(self):
        return [run for run in self.log if run.left > self.now]

    def made(self):
        return Counter(run.lot for run in self.log if run.is_good and run.left <= self.now)

    def family_of(self, machine):
        """What a machine is set up for: None at first, and after a changeover was broken off."""
        runs = [run for run in self.log if run.machine == machine]
        return (
            self.lots[runs[-1].lot]["family"] if runs and runs[-1].left >= runs[-1].start else None
        )

    def carry_out(self, until):
        """Follow the plan. A job that finds its machine taken, down or not set up is skipped."""
        plan = self.plan
        for job in sorted(range(len(plan["names"])), key=plan["start"].__getitem__):
            name, machine, start = (plan[key][job] for key in ("names", "machine", "start"))
            taken, lot = plan["changeover_start"][job], self.lots[name.partition(" #")[0]]
            run = next((x for x in self.on_machines() if x.name == name), None)
            if run is None and self.now <= taken < until:
                is_free = all(x.left <= taken for x in self.log if x.machine == machine)
                is_up = not any(k == machine and a <= taken < b for k, a, b in self.down)
                if (
                    is_free
                    and is_up
                    and (taken < start or self.family_of(machine) == lot["family"])
                ):
                    done = start + lot["load"] + lot["processing"]
                    run = Run(name, machine, taken, start, done, plan["load_server"][job])
                    self.log.append(run)
            if run and run.left == inf:
                unloading, end = plan["unload_start"][job], plan["completion"][job]
                if run.done <= unloading < until:
                    run.unload_start, run.unload_server = unloading, plan["unload_server"][job]
                    run.left, run.is_good = end, True
        self.now = until

    # What happens.

    @rule(wait=WAITS, way=CHOICES, freeze=st.sampled_from([0, 30]))
    def nothing_happens(self, wait, way, freeze):
        self.carry_out(self.now + wait)
        self.replan("--freeze", freeze, way=way)

    @rule(wait=WAITS, lot=LOTS, way=st.integers(0, 1))
    def rush_order(self, wait, lot, way):
        self.carry_out(self.now + wait)
        self.lots[f"P{len(self.lots)}"] = lot | {"due": self.now + 30}
        self.replan(way=way)

    @rule(wait=WAITS, choice=CHOICES, more=st.sampled_from([-2, -1, 1, 3]))
    def quantity_changes(self, wait, choice, more):
        self.carry_out(self.now + wait)
        name = list(self.lots)[choice % len(self.lots)]
        begun = self.made()[name] + sum(run.lot == name for run in self.on_machines())
        self.lots[name]["quantity"] = max(self.lots[name]["quantity"] + more, begun, 1)
        self.replan(way=int(more < 0))

    @rule(wait=WAITS, choice=CHOICES, length=st.integers(1, 60), unnoticed=WAITS, way=CHOICES)
    def machine_breaks_down(self, wait, choice, length, unnoticed, way):
        self.carry_out(self.now + wait)
        machine, start, end = choice % self.cell["machines"], self.now, self.now + length
        if any(k == machine and until >= start for k, _, until in self.down):
            return self.replan(way=way)
        lost = [run for run in self.on_machines() if run.machine == machine]
        for run in lost:
            run.left, run.is_good = start, False
        self.down.append([machine, start, end])
        self.carry_out(start + unnoticed)
        redo = [f"--redo={run.name}" for run in lost if end > self.now or choice > 5]
        return self.replan(f"--downtime=M{machine + 1}={start}-{end}", *redo, way=way)

    @precondition(lambda self: any(end > self.now for *_, end in self.down))
    @rule(wait=st.integers(0, 9), way=CHOICES)
    def repair_is_early(self, wait, way):
        self.carry_out(self.now + wait)
        machine, _, end = span = max(self.down, key=lambda span: span[2])
        span[2] = min(end, self.now)
        self.replan(f"--lift=M{machine + 1}", way=way)

    @precondition(lambda self: self.may_wait)
    @rule(wait=WAITS, choice=CHOICES, longer=st.integers(1, 50), unnoticed=WAITS, way=CHOICES)
    def piece_runs_long(self, wait, choice, longer, unnoticed, way):
        self.carry_out(self.now + wait)
        if not (running := [run for run in self.on_machines() if run.start < self.now < run.done]):
            return self.replan(way=way)
        run = running[choice % len(running)]
        run.done += longer
        self.carry_out(min(self.now + unnoticed, run.done))
        return self.replan(f"--ends={run.name}={run.done}", way=way)

    @rule(wait=WAITS, choice=CHOICES, how=st.sampled_from(["column", "--scrap", "--redo"]))
    def piece_is_scrap(self, wait, choice, how):
        self.carry_out(self.now + wait)
        if not (made := [run for run in self.log if run.is_good and run.left <= self.now]):
            return self.replan()
        run = made[choice % len(made)]
        run.is_good = False
        if how == "column":
            self.scrap[run.lot] += 1
            return self.replan(way=choice % 2)
        is_named = how == "--redo" and run.left > self.plan["instance"].get("now", 0)
        return self.replan(
            f"--redo={run.name}" if is_named else f"--scrap={run.lot}=1", way=choice % 2 * 2
        )

    @precondition(lambda self: self.may_wait and not self.travel)
    @rule(wait=WAITS, way=CHOICES, by_lift=st.booleans())
    def operator_leaves_or_comes(self, wait, way, by_lift):
        self.carry_out(self.now + wait)
        if sum(begin < self.now < end for begin, end, *_ in self.operations()) > 1:
            return self.replan(way=way)
        self.crews.append((self.now, crew := 3 - self.crews[-1][1]))
        is_back = by_lift and crew == self.cell["servers"]
        return self.replan("--lift=servers" if is_back else f"--servers={crew}", way=way)

    # What must be true on Friday.

    def operations(self):
        """The begin, the end, the server and the machine of all that the servers have done."""
        for run in self.log:
            begin = run.taken if self.attended else run.start
            loaded = min(run.start + self.lots[run.lot]["load"], run.left)
            if begin < loaded:
                yield begin, loaded, run.load_server, run.machine
            if run.unload_start < run.left:
                yield run.unload_start, run.left, run.unload_server, run.machine

    def check_machines(self):
        for machine in range(self.cell["machines"]):
            free, family = 0, None
            for run in (run for run in self.log if run.machine == machine):
                lot = self.lots[run.lot]
                assert free <= run.taken <= run.start - CHANGEOVER * (family != lot["family"])
                assert not any(
                    k == machine and run.taken < b > a < run.left for k, a, b in self.down
                )
                if run.is_good:
                    assert 0 <= run.unload_start - run.done <= (inf if self.may_wait else 0)
                    assert run.left == run.unload_start + lot["unload"]
                free, family = run.left, lot["family"] if run.left >= run.start else None

    def check_servers(self):
        operations = sorted(self.operations())
        for begin, end, *_ in operations:
            assert not any(start < end and begin < stop for start, stop in NIGHTS)
            crew = [size for since, size in self.crews if since <= begin][-1]
            assert sum(a <= begin < b for a, b, *_ in operations) <= crew
        for server in range(self.cell["servers"]) if self.travel else ():
            route = [each for each in operations if each[2] == server]
            for (_, end, _, origin), (begin, _, _, target) in pairwise(route):
                assert end + self.travel * (origin != target) <= begin

    def teardown(self):
        if hasattr(self, "plan") and not sys.exception():
            self.carry_out(10**6)
            assert self.made() == {name: lot["quantity"] for name, lot in self.lots.items()}
            self.check_machines()
            self.check_servers()
        if hasattr(self, "folder"):
            self.folder.cleanup()


TestWeek = Week.TestCase
TestWeek.settings = settings(max_examples=settings().max_examples // 10, stateful_step_count=8)
