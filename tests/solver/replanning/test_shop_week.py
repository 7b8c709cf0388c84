"""A simulated shop with named people, machine hours and routes, which has bad luck and replans.

The shop shares no code with the product. It carries out each plan as far as it can, and keeps a
log. In the end the oracle must accept that log as one schedule, with every piece made once.
"""

import sys
import warnings
from dataclasses import dataclass
from itertools import count
from math import inf

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

import tending
from tests import oracle

PEOPLE, MACHINES, CHANGEOVER = ["Ann", "Bob", "Cy"], 3, 6
DAYS = range(0, 1500, 100)
WAITS, CHOICES = st.integers(0, 30), st.integers(0, 23)
STEPS = st.fixed_dictionaries(
    {
        "processing": st.integers(4, 20),
        "load": st.integers(1, 4),
        "unload": st.integers(1, 3),
        "family": st.sampled_from("AB"),
        "eligible": st.sampled_from([[0], [1], [2], [0, 1], [0, 1, 2]]),
        "pausable": st.booleans(),
        "lag": st.sampled_from([0, 0, 12]),
    }
)
ORDERS = st.tuples(st.lists(STEPS, min_size=1, max_size=3), st.integers(1, 3), st.booleans())


@dataclass
class Run:
    """A piece on a machine or, with no name, a changeover. `left` is when it has gone."""

    name: str
    machine: int
    start: int
    loader: str
    load: int
    processing: int
    family: str | None
    after: list
    unload_start: float = inf
    unloader: str = "Ann"
    left: float = inf
    is_good: bool = False


class ShopWeek(RuleBasedStateMachine):
    @initialize(
        orders=st.lists(ORDERS, min_size=2, max_size=3),
        travel=st.sampled_from([0, 0, 2]),
        attended=st.booleans(),
        are_alike=st.booleans(),
    )
    def monday(self, orders, travel, attended, are_alike):
        self.jobs, self.serial, self.now, self.log = {}, count(), 0, []
        for order in orders:
            self.add(order, due=150)
        self.cell = {"machines": MACHINES, "travel": travel, "attended_changeover": attended}
        self.cell["breaks"] = [(day + 85, day + 100) for day in DAYS]
        self.cell["skills"] = {} if are_alike else {"Cy": [1, 2]}
        self.absences = [] if are_alike else [["Ann", day + 50, day + 85] for day in DAYS]
        self.stops = [[0, day + 70, day + 100] for day in DAYS]
        self.usual = {"absences": self.absences[:], "machine_breaks": self.stops[:], "downtime": []}
        self.down = []
        self.plan = tending.solve(self.job_list(), None, max_iterations=2).schedule

    def add(self, order, due):
        (steps, pieces, moves_whole), name = order, f"P{next(self.serial)}"
        for step, values in enumerate(steps):
            lot = [f"{name}/{step - 1} #{piece + 1}" for piece in range(pieces)] if step else []
            for piece in range(pieces):
                after = lot if moves_whole else lot[piece : piece + 1]
                self.jobs[f"{name}/{step} #{piece + 1}"] = values | {"after": after, "due": due}

    # What the planner does.

    def job_list(self, turn=0, **events):
        """The same list every time, but for the order of the people."""
        columns = {key: [job[key] for job in self.jobs.values()] for key in self.jobs["P0/0 #1"]}
        spans = {key: rows + events.get(key, []) for key, rows in self.usual.items()}
        people = PEOPLE[turn % 3 :] + PEOPLE[: turn % 3]
        fixed = {"names": list(self.jobs), "changeover": CHANGEOVER, "max_wait": None}
        return tending.Instance(**columns, **self.cell, **spans, **fixed, servers=people)

    def replan(self, way, events=None, **told):
        """`way` chooses whether the list is given, and how stable the plan is to be."""
        listed = self.job_list(way, **events or {}) if events is not None or way % 2 else None
        told |= {"tolerance": way // 12 / 10, "freeze": 40 * (way % 4 > 1), "max_iterations": 2}
        with warnings.catch_warnings(record=True) as notices:
            warnings.simplefilter("always")
            self.result = tending.replan(self.plan, self.now, listed, time_limit=None, **told)
        assert not [x for x in notices if "freeze" in str(x.message)]
        self.plan = plan = self.result.schedule
        made = [run.name for run in self.log if run.is_good and run.left <= self.now]
        assert sorted([*made, *plan.instance.names]) == sorted(self.jobs)
        started = {name: at[:2] for name, at in (plan.instance.started or {}).items()}
        held = {run.name: (run.machine, run.start) for run in self.on_machines() if run.name}
        assert held == {
            name: at for name, at in started.items() if at[1] < self.now or name in held
        }
        for run in (run for run in self.on_machines() if not run.name):
            goes_on = (run.machine, run.left) in started.values()
            if not goes_on and (plan.instance.mounted or [None] * MACHINES)[run.machine] is None:
                self.break_off(run)

    # What the shop does.

    def on_machines(self):
        return [run for run in self.log if run.left > self.now]

    def break_off(self, run):
        is_done = run.name and self.done(run) <= self.now
        run.load = min(run.load, self.now - run.start)
        run.processing = run.processing if is_done else self.now - run.start - run.load
        if run.name and not is_done:
            run.processing -= sum(
                self.is_stopped(run.machine, t) for t in range(run.start + run.load, self.now)
            )
        run.family = run.family if run.name else None
        run.unload_start, run.left, run.is_good = self.now, self.now, False

    def is_stopped(self, machine, time):
        return any(k == machine and start <= time < end for k, start, end in self.stops)

    def is_down(self, machine, time):
        return any(k == machine and start <= time < end for k, start, end in self.down)

    def is_absent(self, person, time):
        return any(who == person and start <= time < end for who, start, end in self.absences)

    def done(self, run):
        time, left = run.start + run.load, run.processing
        while left:
            time, left = time + 1, left - (not self.is_stopped(run.machine, time))
        return time

    def carry_out(self, wait):
        """Follow the plan. An operation is skipped if its person, machine or parts are missing."""
        plan, until, people = self.plan, self.now + wait, self.plan.instance.server_names
        times = plan.unload_start, plan.changeover_start, plan.start
        steps = [
            (int(time), kind, job) for kind in range(3) for job, time in enumerate(times[kind])
        ]
        for time, kind, job in sorted(step for step in steps if self.now <= step[0] < until):
            name, machine = plan.instance.names[job], int(plan.machine[job])
            person = people[(plan.load_server if kind else plan.unload_server)[job]]
            runs, values = [run for run in self.log if run.machine == machine], self.jobs[name]
            last, is_there = runs[-1] if runs else None, not self.is_absent(person, time)
            if kind == 0:
                if (
                    last
                    and last.name == name
                    and last.left == inf
                    and self.done(last) <= time
                    and is_there
                ):
                    last.unload_start, last.unloader, last.is_good = time, person, True
                    last.left = time + values["unload"]
            elif (last and last.left > time) or self.is_down(machine, time):
                continue
            elif kind == 1:
                attended, length = self.cell["attended_changeover"], int(plan.start[job]) - time
                if length and (is_there or not attended):
                    work = (length, 0) if attended else (0, length)
                    run = Run("", machine, time, person, *work, values["family"], [])
                    run.unload_start = run.left = time + length
                    self.log.append(run)
            else:
                parts = [x for x in self.log if x.name in values["after"] and x.is_good]
                is_ready = sum(x.left + values["lag"] <= time for x in parts) == len(
                    values["after"]
                )
                if is_there and is_ready and last and last.family == values["family"]:
                    work = values["load"], values["processing"], values["family"]
                    self.log.append(Run(name, machine, time, person, *work, parts))
        self.now = until

    # What happens.

    @rule(wait=WAITS, way=CHOICES)
    def nothing_happens(self, wait, way):
        self.carry_out(wait)
        old = self.plan
        self.replan(way)
        left = [old.instance.names.index(name) for name in self.plan.instance.names]
        before = old.late_by[left].sum(), old.makespan
        assert (self.plan.tardiness, self.plan.makespan) <= before
        if left and (self.plan.tardiness, self.plan.makespan) == before:
            assert not self.result.changes.out_of_turn

    @rule(wait=WAITS, order=ORDERS, way=CHOICES)
    def rush_order(self, wait, order, way):
        self.carry_out(wait)
        self.add(order, due=self.now + 40)
        self.replan(way, {})

    @rule(
        wait=WAITS,
        who=st.sampled_from(PEOPLE),
        length=st.integers(1, 80),
        unnoticed=WAITS,
        way=CHOICES,
    )
    def someone_is_ill(self, wait, who, length, unnoticed, way):
        self.carry_out(wait)
        busy = [x.start + x.load for x in self.log if x.loader == who]
        busy += [x.left for x in self.log if x.unloader == who and x.is_good]
        if max(busy, default=0) >= self.now or self.is_absent(who, self.now):
            return self.replan(way)
        self.absences.append(span := [who, self.now, self.now + length])
        self.carry_out(min(unnoticed, length))
        return self.replan(way, {"absences": [span]})

    @rule(wait=st.integers(0, 9), way=CHOICES)
    def everyone_is_back_early(self, wait, way):
        self.carry_out(wait)
        ill = [x for x in self.absences if x[0] != "Ann" and x[1] < self.now < x[2]]
        for span in ill:
            span[2] = self.now
        self.replan(way, lift=[who for who, *_ in ill])

    @rule(wait=WAITS, choice=CHOICES, length=st.integers(1, 40), unnoticed=WAITS, way=CHOICES)
    def machine_stops(self, wait, choice, length, unnoticed, way):
        self.carry_out(wait)
        machine, span = 1 + choice % 2, [1 + choice % 2, self.now, self.now + length]
        if self.is_stopped(machine, self.now):
            return self.replan(way)
        lost = [x for x in self.on_machines() if x.machine == machine and x.name]
        lost = [x for x in lost if not self.jobs[x.name]["pausable"] and self.now < self.done(x)]
        lost = [x for x in lost if x.start + x.load < span[2]]
        for run in lost:
            self.break_off(run)
        self.stops.append(span)
        if all(job["pausable"] for job in self.jobs.values() if machine in job["eligible"]):
            self.carry_out(min(unnoticed, length))
        return self.replan(way, {"machine_breaks": [span]}, redo=[run.name for run in lost])

    @rule(wait=WAITS, choice=CHOICES, longer=st.integers(1, 30), unnoticed=WAITS, way=CHOICES)
    def piece_runs_long(self, wait, choice, longer, unnoticed, way):
        self.carry_out(wait)
        running = [x for x in self.on_machines() if x.name and self.now < self.done(x)]
        if not running:
            return self.replan(way)
        run = running[choice % len(running)]
        run.processing += longer
        is_paused = self.done(run) > run.start + run.load + run.processing
        if is_paused and not self.jobs[run.name]["pausable"]:
            run.processing -= longer
            return self.replan(way)
        self.carry_out(min(unnoticed, self.done(run) - self.now))
        return self.replan(way, ends={run.name: self.done(run)})

    @rule(wait=WAITS, choice=CHOICES, way=CHOICES)
    def piece_is_scrap(self, wait, choice, way):
        self.carry_out(wait)
        if not (made := [run for run in self.log if run.is_good and run.left <= self.now]):
            return self.replan(way)
        run = made[choice % len(made)]
        run.is_good = False
        return self.replan(way, **{"redo": [run.name]} if choice % 2 else {"scrap": {run.name: 1}})

    @rule(wait=WAITS, choice=CHOICES, length=st.integers(1, 40), way=CHOICES)
    def machine_breaks_down(self, wait, choice, length, way):
        self.carry_out(wait)
        if self.is_down(machine := choice % MACHINES, self.now):
            return self.replan(way)
        lost = [run for run in self.on_machines() if run.machine == machine]
        if any(run.unload_start < self.now for run in lost):
            return self.replan(way)
        for run in lost:
            self.break_off(run)
        self.down.append(span := [machine, self.now, self.now + length])
        return self.replan(way, {"downtime": [span]}, redo=[run.name for run in lost if run.name])

    @rule(wait=WAITS, way=CHOICES)
    def pieces_are_counted(self, wait, way):
        self.carry_out(wait)
        made = [run.name[:-3] for run in self.log if run.is_good and run.left <= self.now]
        self.replan(way, done={lot: made.count(lot) for lot in made})

    # What must be true on Friday.

    def teardown(self):
        if not hasattr(self, "plan") or sys.exception():
            return
        self.carry_out(10**6)
        assert sorted(run.name for run in self.log if run.is_good) == sorted(self.jobs)
        log = [run for run in self.log if run.left > run.start]
        place = {id(run): number for number, run in enumerate(log)}
        case = self.cell | {"servers": PEOPLE, "absences": self.absences, "max_wait": None}
        # The oracle sees a changeover as a job that a machine break does not stop.
        case["processing"] = [run.processing * bool(run.name) for run in log]
        case["load"], case["unload"] = [x.load for x in log], [x.left - x.unload_start for x in log]
        case["after"] = [[place[id(part)] for part in run.after] for run in log]
        for key in "pausable", "lag":
            case[key] = [self.jobs[run.name][key] if run.name else 0 for run in log]
        rows = [
            (x.start, x.unload_start, x.machine, PEOPLE.index(x.loader), PEOPLE.index(x.unloader))
            for x in log
        ]
        plan = dict(zip(oracle.PLAN, zip(*rows, strict=True), strict=True))
        assert oracle.keeps_rules(
            case | {"machine_breaks": self.stops, "downtime": self.down}, plan
        )


TestShopWeek = ShopWeek.TestCase
TestShopWeek.settings = settings(max_examples=settings().max_examples // 10, stateful_step_count=8)
