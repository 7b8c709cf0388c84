"""Slow, plain answers to test against. Nothing here imports `tending` or uses its ideas.

A case is a dict of `Instance`'s arguments with whole times. `load`, `unload` and `release` are
lists, or single values, or left out. Time is handled one slot at a time, so keep it small.

The first half knows the rigid cell, where the starts settle a schedule. The second knows the whole
model but for weekly shifts, with machines and jobs given by number. There a plan is a dict of
`Schedule`'s arguments, as lists.
"""

import json
from functools import cache
from heapq import heappop, heappush
from itertools import combinations, count, product
from math import inf
from pathlib import Path

ARGUMENTS = ("processing", "machines", "load", "unload", "release", "servers", "breaks")
ARGUMENTS += ("max_wait", "eligible", "family", "changeover", "mounted", "attended_changeover")
ARGUMENTS += ("travel", "downtime", "due", "weight", "now", "started")
ARGUMENTS += ("absences", "skills", "machine_breaks", "pausable", "after", "lag")
PLAN = ("start", "unload_start", "machine", "load_server", "unload_server")


def tiny_optima():
    """600 generated cases, each with a `name`, its `optimum`, `ls_start` and `lpt_start`."""
    lines = (Path(__file__).parent / "data" / "tiny-optima.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]


def tiny_cells():
    """597 generated real cells, each with a `name` and its `optimum`, as `best` gives it."""
    return _with_optima("cells-tiny.jsonl")


def tiny_shops():
    """598 generated cases like `tiny_cells`, with people, machine hours and routes."""
    return _with_optima("shops-tiny.jsonl")


def shop_traps():
    """Generated shops, each of which loses its `optimum` to a pruning rule that is a little off."""
    return _with_optima("shops-traps.jsonl")


def _with_optima(name):
    lines = (Path(__file__).parent / "data" / name).read_text().splitlines()
    return [case | {"optimum": tuple(case["optimum"])} for case in map(json.loads, lines)]


def arguments(case):
    """Only those keys of a case that `Instance` takes."""
    return {key: case[key] for key in ARGUMENTS if key in case}


def jobs_of(case):
    """The load, processing, unload and release of each job."""
    jobs = len(case["processing"])

    def column(key, default):
        values = case.get(key, default)
        return [values] * jobs if isinstance(values, int) else values

    columns = column("load", 1), case["processing"], column("unload", 1), column("release", 0)
    return [tuple(map(int, job)) for job in zip(*columns, strict=True)]


def makespan(case, start):
    """When the last job ends."""
    return max((s + sum(job[:3]) for s, job in zip(start, jobs_of(case), strict=True)), default=0)


def naive_lpt_order(case):
    """Longest first, ties in input order."""
    jobs = jobs_of(case)
    return sorted(range(len(jobs)), key=lambda job: -sum(jobs[job][:3]))


def naive_list_schedule(case, order=None):
    """The starts that LS gives, in job order, found by trying one slot after another."""
    return naive_placements(case, order)[0]


def naive_placements(case, order=None):
    """The starts and the machines that LS gives, as two lists in job order."""
    jobs = jobs_of(case)
    free = [0] * min(case["machines"], len(jobs))
    busy = _break_slots(case)
    start, machine = [None] * len(jobs), [None] * len(jobs)
    for job in range(len(jobs)) if order is None else order:
        machine[job] = free.index(min(free))
        time = max(min(free), jobs[job][3])
        while busy & _server_slots(case, jobs[job], time):
            time += 1
        busy |= _server_slots(case, jobs[job], time)
        start[job] = time
        free[machine[job]] = time + sum(jobs[job][:3])
    return start, machine


def is_feasible(case, start, machine=None):
    """Whether these whole starts, and machines if given, keep every rule."""
    jobs = jobs_of(case)
    busy, held = _break_slots(case), []
    for job, time in zip(jobs, map(int, start), strict=True):
        slots = _server_slots(case, job, time)
        if time < job[3] or busy & slots:
            return False
        busy |= slots
        held.append(range(time, time + sum(job[:3])))
    if machine is None:
        return all(sum(span[0] in other for other in held) <= case["machines"] for span in held)
    return all(0 <= index < case["machines"] for index in machine) and not any(
        machine[a] == machine[b] and (held[a][0] in held[b] or held[b][0] in held[a])
        for a, b in combinations(range(len(jobs)), 2)
    )


def optimum(case):
    """The least makespan of any schedule, including those that wait on purpose.

    A breadth-first walk through time. A state is the jobs not yet started and the age of each
    running job. In every slot, any set of released jobs may start, the empty set too. So the first
    time at which a state has nothing left is the optimum. There are no bounds and no priorities.
    """
    jobs = jobs_of(case)
    separate = case.get("servers", "shared") == "separate"
    resting = {slot for begin, end in case.get("breaks", ()) for slot in range(begin, end)}
    # A running job is the text of what it still has to do: L(oad), p(rocess), U(nload).
    unload = "U" if separate else "L"
    todo = tuple(sorted((r, "L" * s + "p" * p + unload * t) for s, p, t, r in jobs))
    states, seen, time = {(todo, ())}, set(), 0
    settled = max([*resting, *(release for release, _ in todo), 0]) + 1
    while ((), ()) not in states:
        following = set()
        for waiting, running in states:
            for left, active in _ways_to_start(waiting, running, time, case["machines"]):
                if time not in resting or all(work[0] == "p" for work in active):
                    following.add((left, tuple(sorted(work[1:] for work in active if work[1:]))))
        time += 1
        if time >= settled:
            # With no release or break ahead, reaching a state again later cannot help.
            following -= seen
            seen |= following
        states = following
    return time


def _ways_to_start(waiting, running, time, machines, first=0):
    """Every (still waiting, now running) that starting some jobs in this slot can give."""
    yield waiting, running
    if len(running) < machines:
        for index in range(first, len(waiting)):
            release, work = waiting[index]
            if release <= time and not any(_collide(work, other) for other in running):
                left = waiting[:index] + waiting[index + 1 :]
                yield from _ways_to_start(left, (*running, work), time, machines, index)


@cache
def _collide(work, other):
    return any(mine == theirs != "p" for mine, theirs in zip(work, other, strict=False))


def _server_slots(case, job, start):
    load, processing, unload, _ = job
    unloader = "unloader" if case.get("servers", "shared") == "separate" else "loader"
    done = start + load + processing
    return {("loader", slot) for slot in range(start, start + load)} | {
        (unloader, slot) for slot in range(done, done + unload)
    }


def _break_slots(case):
    return {
        (server, slot)
        for server in ("loader", "unloader")
        for begin, end in case.get("breaks", ())
        for slot in range(begin, end)
    }


class Cell:
    """A case of the whole model, with every default and every short form spelled out."""

    def __init__(self, case):
        self.case, self.jobs = case, range(len(case["processing"]))
        self.machines = range(case["machines"])
        self.load, self.unload = self._column("load", 1), self._column("unload", 1)
        self.release, self.weight = self._column("release", 0), self._column("weight", 1)
        self.max_wait, self.due = self._column("max_wait", 0, inf), self._column("due", None, inf)
        self.family = self._column("family", None)
        self.mounted = case.get("mounted") or [None] * len(self.machines)
        self.attended = case.get("attended_changeover", True)
        self.processing = []  # For each job, {machine that may run it: time}.
        for times, some in zip(case["processing"], self._column("eligible", None), strict=True):
            row = times if isinstance(times, list) else [times] * len(self.machines)
            allowed = self.machines if some is None else sorted(some)
            self.processing.append({k: row[k] for k in allowed if row[k] is not None})
        servers = case.get("servers", "shared")
        names = servers if isinstance(servers, list) else []
        self.servers = range(len(names) or {"shared": 1, "separate": 2}.get(servers, servers))
        number = {name: server for server, name in enumerate(names)}
        self.skills = [self.machines] * len(self.servers)
        for server, some in _entries(case.get("skills")):
            self.skills[number.get(server, server)] = self.machines if some is None else some
        self.absences = [(number.get(who, who), *span) for who, *span in case.get("absences", ())]
        self.absent = _slots_of(self.absences)
        self.stopped = _slots_of(case.get("machine_breaks", ()))
        self.pausable, self.lag = self._column("pausable", False), self._column("lag", 0)
        after = dict(_entries(case.get("after")))
        self.after = [after.get(job) or [] for job in self.jobs]
        self.loaders, self.unloaders = ([0], [1]) if servers == "separate" else [self.servers] * 2
        self.resting = {t for begin, end in case.get("breaks", ()) for t in range(begin, end)}
        self.down = _slots_of(case.get("downtime", ()))
        self.now, self.started = case.get("now", 0), case.get("started") or {}
        self.positions = case.get("positions", {})  # By server: its last machine, and until when.
        trips = case.get("travel", 0)
        self.travel = {
            (a, b): 0 if a == b else trips if isinstance(trips, int) else trips[a][b]
            for a, b in product(self.machines, repeat=2)
        }
        for via, a, b in product(self.machines, repeat=3):
            self.travel[a, b] = min(self.travel[a, b], self.travel[a, via] + self.travel[via, b])

    def _column(self, key, default, blank=None):
        values = self.case.get(key, default)
        values = values if isinstance(values, list) else [values] * len(self.jobs)
        return [blank if value is None else value for value in values]

    def changeover(self, before, job):
        """The time to change over to a job from a family, or from None."""
        table, after = self.case.get("changeover", 0), self.family[job]
        if before == after:
            return 0
        if isinstance(table, int):
            return table
        if isinstance(table.get(after), int):
            return table[after]
        if before is None:
            return max((row[after] for name, row in table.items() if name != after), default=0)
        return table[before][after]

    def done(self, job, machine, loaded):
        """When the processing ends that begins at `loaded`; None if a break is in its way."""
        time, left = loaded, self.processing[job][machine]
        while left:
            if (machine, time) not in self.stopped:
                left -= 1
            elif not self.pausable[job]:
                if time >= self.now:
                    return None
                left -= 1  # The calendar has no say in what is past.
            time += 1
        return time

    def ready(self, job, end):
        """When a job may first be loaded, given when the others end."""
        return max([self.release[job], *(end[each] + self.lag[job] for each in self.after[job])])

    def under_way(self):
        """Each started job's machine, and its operation at `now`: "L", "U" or "", and its end.

        Last comes the time until which a server is kept at it: not in a break or an absence, and
        not at all if the longer operations take all servers. Each of those takes the server who
        can stay longest, and of equal ones the least versatile.
        """
        found = {}
        for job, (machine, start, *unloading) in self.started.items():
            loaded = start + self.load[job]
            done = self.done(job, machine, loaded)
            unloading = unloading or [done] * (done < self.now and not self.max_wait[job])
            letter, end = "", self.now
            if unloading:
                letter, end = "U", unloading[0] + self.unload[job]
            elif loaded > self.now and (start <= self.now or self.attended):
                letter, end = "L", loaded
            kept = min([end, *self.resting.intersection(range(self.now, end))])
            found[job] = [machine, letter, end, kept]
        idle = set(self.servers)
        for job in sorted(found, key=lambda job: (-found[job][3], job)):
            machine, letter, _, kept = found[job]
            offers = [
                (-until, len(self.skills[server]), server)
                for server in idle.intersection(self.servers_for(letter))
                for until in range(self.now + 1, kept + 1)
                if self.can_serve(server, [], machine, self.now, until)
            ]
            found[job][3] = -min(offers)[0] if offers else self.now
            idle -= {min(offers)[2]} if offers else set()
        return found

    def servers_for(self, letter):
        """Those who load, for "L", or those who unload."""
        return self.loaders if letter == "L" else self.unloaders

    def is_up(self, machine, begin, end):
        """Whether a machine may hold a job from `begin` to `end`."""
        return begin >= 0 and not any((machine, time) in self.down for time in range(begin, end))

    def can_serve(self, server, booked, machine, begin, end):
        """Whether a server with these (machine, begin, end) to do can do one more."""
        if machine not in self.skills[server] or any(
            time in self.resting or (server, time) in self.absent for time in range(begin, end)
        ):
            return False
        return all(
            until + self.travel[there, machine] <= begin
            or end + self.travel[machine, there] <= since
            for there, since, until in booked
        )


def _entries(values):
    """The pairs of key and value in a dict, a list or None."""
    return values.items() if isinstance(values, dict) else enumerate(values or ())


def _slots_of(triples):
    return {(owner, time) for owner, begin, end in triples for time in range(begin, end)}


def plan_of(schedule):
    """The plan of one of the product's schedules."""
    return {key: [int(value) for value in getattr(schedule, key)] for key in PLAN}


def value(case, plan):
    """The weighted tardiness and the makespan of a plan."""
    cell = Cell(case)
    end = [plan["unload_start"][job] + cell.unload[job] for job in cell.jobs]
    late = [cell.weight[job] * max(0, end[job] - cell.due[job]) for job in cell.jobs]
    return sum(late), max(end, default=0)


def keeps_rules(case, plan):
    """Whether a plan keeps every rule. The server of an operation of length 0 is not looked at."""
    cell = Cell(case)
    free, family = [cell.now] * len(cell.machines), list(cell.mounted)
    booked, under_way = [[] for _ in cell.servers], cell.under_way()
    for server, (machine, until) in cell.positions.items():
        booked[server].append((machine, -inf, until))
    ends = [plan["unload_start"][job] + cell.unload[job] for job in cell.jobs]
    for job in sorted(cell.jobs, key=plan["start"].__getitem__):
        start, unloading, machine, loader, unloader = (plan[key][job] for key in PLAN)
        if job in under_way and (machine, start) != tuple(cell.started[job][:2]):
            return False
        if machine not in cell.processing[job] or (
            start < cell.ready(job, ends) and job not in under_way
        ):
            return False
        taken, loaded = start - cell.changeover(family[machine], job), start + cell.load[job]
        if (done := cell.done(job, machine, loaded)) is None:
            return False
        wait, left = unloading - done, ends[job]
        loading, emptying = (taken if cell.attended else start, loaded), (unloading, left)
        if job in under_way:
            _, letter, end, kept = under_way[job]
            taken, loading = (
                cell.now,
                (cell.now, kept) if letter == "L" else (max(start, cell.now), loaded),
            )
            if left != end if letter == "U" else unloading < cell.now:
                return False
            wait, emptying = (0, (cell.now, kept)) if letter == "U" else (wait, emptying)
        if not 0 <= wait <= cell.max_wait[job]:
            return False
        if taken < free[machine] or not cell.is_up(machine, taken, left):
            return False
        free[machine], family[machine] = left, cell.family[job]
        for server, able, begin, end in [
            (loader, cell.loaders, *loading),
            (unloader, cell.unloaders, *emptying),
        ]:
            if begin < end:
                if server not in able or not cell.can_serve(
                    server, booked[server], machine, begin, end
                ):
                    return False
                booked[server].append((machine, begin, end))
    return True


def rule_order(case, rule):
    """The list of "ls", "lpt" or "edd"; ties stay in input order."""
    cell = Cell(case)
    length = [cell.load[j] + min(cell.processing[j].values()) + cell.unload[j] for j in cell.jobs]

    def latest_end(job, due):
        later = [each for each in cell.jobs if job in cell.after[each]]
        return min([due[job], *(latest_end(x, due) - length[x] - cell.lag[x] for x in later)])

    keys = {
        "ls": lambda job: job,
        "lpt": lambda job: latest_end(job, [0] * len(length)) - length[job],
        "edd": lambda job: latest_end(job, cell.due),
    }
    return sorted(cell.jobs, key=keys[rule])


def list_plan(case, order=None):
    """The plan that LS gives, found by trying one slot after another.

    An operation of length 0 is put down to the first server of its kind.
    """
    cell = Cell(case)
    free, family = [0] * len(cell.machines), list(cell.mounted)
    booked, rows, ends = [[] for _ in cell.servers], {}, {}

    def first_able(servers, machine, begin, end):
        able = (
            s for s in servers if begin == end or cell.can_serve(s, booked[s], machine, begin, end)
        )
        return next(able, None)

    def placed(job, machine, find):
        change = cell.changeover(family[machine], job)
        for start in count(max(free[machine] + change, cell.ready(job, ends))):
            begin, loaded = start - change * cell.attended, start + cell.load[job]
            unloading = done = cell.done(job, machine, loaded)
            if done is None:
                continue
            loader, size = find(cell.loaders, machine, begin, loaded), cell.unload[job]
            while (unloader := find(cell.unloaders, machine, unloading, unloading + size)) is None:
                unloading += 1
            in_time = loader is not None and unloading - done <= cell.max_wait[job]
            if in_time and cell.is_up(machine, start - change, unloading + size):
                return start, unloading, machine, loader, unloader, begin

    def could_begin(job):
        if not ends.keys() >= set(cell.after[job]):
            return inf
        return max(cell.ready(job, ends), min(free[k] for k in cell.processing[job]))

    listed = list(cell.jobs if order is None else order)
    while listed:
        listed.remove(job := min(listed, key=could_begin) if any(cell.after) else listed[0])
        machine = min(
            cell.processing[job], key=lambda k: (placed(job, k, lambda *_: 0)[1], free[k])
        )
        start, unloading, _, loader, unloader, begin = rows[job] = placed(job, machine, first_able)
        free[machine], family[machine] = unloading + cell.unload[job], cell.family[job]
        ends[job] = free[machine]
        if begin < start + cell.load[job]:
            booked[loader].append((machine, begin, start + cell.load[job]))
        if cell.unload[job]:
            booked[unloader].append((machine, unloading, free[machine]))
    return {key: [rows[job][index] for job in cell.jobs] for index, key in enumerate(PLAN)}


def best(case):
    """The least (weighted tardiness, makespan) of any plan, including those that wait on purpose.

    Dijkstra's walk through time, in which every machine does in every slot anything that it may.
    A slot costs the weights of the jobs that are overdue in it. There are no bounds and no
    priorities, so four jobs with times of up to 3 are about as much as a test can afford.

    A state is the jobs not yet begun; for each machine its family, its job, the text of what it
    has yet to do, and the slots until that job's load, or -1 once it has begun; for each server its
    last machine and the slots since it ended work there; and for each job the slots that its lag
    still has to run. None means that the started jobs leave no plan.
    """
    cell = Cell(case)
    dates = [*cell.release, *cell.resting, *cell.due, cell.now]
    dates += [time for _, time in cell.down | cell.absent | cell.stopped]
    settled, far = max(date for date in dates if date < inf) + 1, max(cell.travel.values())
    overdue = sum(cell.weight[job] * max(0, cell.now - cell.due[job]) for job in cell.jobs)
    seen, serial = set(), count()
    queue = [(overdue, cell.now, next(serial), state) for state in _outsets(cell, far)]
    while queue:
        cost, time, _, state = heappop(queue)
        # Once every date is past, the clock changes nothing, so only the first visit counts.
        if (min(time, settled), state) in seen:
            continue
        seen.add((min(time, settled), state))
        unfinished = state[0] | {job for _, job, text, _ in state[1] if text}
        if not unfinished:
            return cost, time
        lags = [
            cell.lag[job] + 1 if unfinished.intersection(cell.after[job]) else max(left - 1, 0)
            for job, left in enumerate(state[3])
        ]
        cost += sum(cell.weight[job] for job in unfinished if cell.due[job] <= time)
        states = [(state[0], (), state[2])]
        for machine, holds in enumerate(state[1]):
            states = [
                (left, (*done, after), crew)
                for waiting, done, servers in states
                for left, after, crew in _slots(cell, time, machine, holds, waiting, servers, lags)
            ]
        for waiting, machines, servers in states:
            servers = tuple(
                (at if idle + 1 < far else 0, min(idle + 1, far)) for at, idle in servers
            )
            heappush(queue, (cost, time + 1, next(serial), (waiting, machines, servers, (*lags,))))
    return None


def _outsets(cell, far):
    """The states at `now`: one for each way to give the operations under way to servers."""
    machines = [(family, None, "", -1) for family in cell.mounted]
    servers = [(0, far)] * len(cell.servers)
    for server, (machine, until) in cell.positions.items():
        servers[server] = machine, cell.now - until
    crews = [tuple(servers)]
    for job, (machine, letter, end, kept) in cell.under_way().items():
        start, wait = cell.started[job][1], cell.max_wait[job]
        if letter and kept > cell.now:
            crews = [
                (*crew[:server], (machine, cell.now - kept), *crew[server + 1 :])
                for crew in crews
                for server in cell.servers_for(letter)
                if crew[server][1] >= 0 and cell.can_serve(server, [], machine, cell.now, kept)
            ]
        text = "." * (end - cell.now)
        if letter != "U":
            if not letter and start > cell.now:
                text = "." * (start - cell.now) + _operation("L", cell.load[job])
            rest = cell.done(job, machine, start + cell.load[job]) - cell.now
            text += "." * (rest - len(text))
            if cell.unload[job]:
                text += "W" if wait == inf else "w" * (wait + min(rest, 0))
                text += _operation("U", cell.unload[job])
        machines[machine] = cell.family[job], job, text, -1
    waiting = frozenset(cell.jobs).difference(cell.started)
    return [(waiting, tuple(machines), crew, (0,) * len(cell.jobs)) for crew in crews]


def _slots(cell, time, machine, holds, waiting, servers, lags):
    """Every (jobs not begun, what the machine holds, servers) after this machine spends a slot.

    In the text, "L" and "U" are the first slots of a load and an unload and "-" their further
    ones. "." needs no server, "w" is a slot that the job may wait, and "W" any number of them.
    """
    family, job, text, _ = holds
    options = [(waiting, *holds)]
    if not text:
        yield waiting, holds, servers
        options = []
        for job in waiting:
            change = cell.changeover(family, job)
            if machine in cell.processing[job] and time + change >= cell.release[job]:
                loaded = time + change + cell.load[job]
                if (done := cell.done(job, machine, loaded)) is None:
                    continue
                alone, wait = 0 if cell.attended else change, cell.max_wait[job]
                text = "." * alone + _operation("L", change - alone + cell.load[job])
                text += "." * (done - loaded)
                if cell.unload[job]:  # Otherwise nothing needs a server, and the job just leaves.
                    text += ("W" if wait == inf else "w" * wait) + _operation("U", cell.unload[job])
                options.append((waiting - {job}, cell.family[job], job, text, change))
    if (machine, time) in cell.down:
        return
    for left, family, job, text, until_load in options:
        if until_load == 0 and lags[job]:
            continue
        if text[0] in "wW":
            yield left, (family, job, text.removeprefix("w"), -1), servers
            text = text.lstrip("wW")
        after = family, job if text[1:] else None, text[1:], max(until_load - 1, -1)
        if text[0] in ".-":
            yield left, after, servers
            continue
        size = len(text) - len(text[1:].lstrip("-"))
        for server in cell.servers_for(text[0]):
            at, idle = servers[server]
            is_there = idle >= cell.travel[at, machine]
            if is_there and cell.can_serve(server, [], machine, time, time + size):
                yield left, after, (*servers[:server], (machine, -size), *servers[server + 1 :])


def _operation(letter, slots):
    return (letter + "-" * slots)[:slots]
