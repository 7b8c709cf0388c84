"""Strategies and a generator for cases: plain dicts of `Instance`'s arguments with whole times."""

import warnings
from contextlib import suppress
from itertools import combinations, product

import pytest
from hypothesis import strategies as st

from tending import Instance, TendingError
from tests.oracle import Cell


@st.composite
def unit_cases(draw, max_jobs=6, *, min_jobs=1, min_machines=1, max_machines=4, max_processing=8):
    """Cases of the paper's model."""
    processing = draw(
        st.lists(st.integers(1, max_processing), min_size=min_jobs, max_size=max_jobs)
    )
    return {
        "processing": processing,
        "machines": draw(st.integers(min_machines, max_machines)),
        "load": [1] * len(processing),
        "unload": [1] * len(processing),
        "release": [0] * len(processing),
        "servers": "shared",
        "breaks": [],
    }


@st.composite
def cases(
    draw,
    max_jobs=5,
    *,
    min_jobs=1,
    min_machines=1,
    max_machines=4,
    max_processing=8,
    max_operation=3,
    max_release=10,
    max_breaks=3,
):
    """Cases of every variant: any times, zeros, releases, two servers, and untidy breaks."""
    jobs = draw(st.integers(min_jobs, max_jobs))

    def column(largest):
        return st.lists(st.integers(0, largest), min_size=jobs, max_size=jobs)

    def operation_times():
        same = st.integers(0, max_operation).map(lambda time: [time] * jobs)
        return draw(column(max_operation) | same)

    load, unload = operation_times(), operation_times()
    processing = draw(column(max_processing))
    pause = st.tuples(st.integers(0, 3 * max_processing), st.integers(1, max(1, max_operation + 1)))
    pauses = draw(st.just([]) | st.lists(pause, max_size=max_breaks))
    return {
        "processing": [
            p if s + p + t else 1 for s, p, t in zip(load, processing, unload, strict=True)
        ],
        "machines": draw(st.integers(min_machines, max_machines)),
        "load": load,
        "unload": unload,
        "release": draw(st.just([0] * jobs) | column(max_release)),
        "servers": draw(st.sampled_from(["shared", "separate"])),
        "breaks": [(start, start + length) for start, length in pauses],
    }


FEATURES = ("release", "breaks", "servers", "max_wait", "eligible", "machine times")
FEATURES += ("changeover", "travel", "downtime", "due")
SHOP = ("names", "absences", "skills", "machine breaks", "pausable", "after")
"""People, machine hours and routes. A test asks for them, as in `features=FEATURES + SHOP`."""
MIDWAY = ("now", "started")
"""Features that a test must ask for, as code sees them only through an `Outlook`."""

cells_and_shops = pytest.mark.parametrize(
    "features", [FEATURES, FEATURES + SHOP], ids=["cells", "shops"]
)


def real_cases(max_jobs=4, **options):
    """Cases of the whole model. The options are those of `random_real_case`."""
    return st.randoms(use_true_random=True).map(
        lambda rng: random_real_case(rng, max_jobs, **options)
    )


def random_real_case(
    rng,
    max_jobs=4,
    *,
    min_jobs=1,
    min_machines=1,
    max_machines=3,
    max_processing=4,
    max_operation=2,
    features=FEATURES,
    always=(),
):
    """A case with the features in `always` and a random part of the other `features`.

    The default sizes suit `oracle.best`. No case makes `Instance` warn.
    """
    jobs, machines = rng.randint(min_jobs, max_jobs), rng.randint(min_machines, max_machines)
    chance = rng.choice([0.2, 0.4, 0.7])
    has = {feature for feature in features if rng.random() < chance} | set(always)
    span = (max_processing + 2 * max_operation) * (1 + jobs // machines) // 2 + 1
    # Copies of a job are where arguments by symmetry go wrong; near copies even more so.
    model = [rng.randint(0, job) if rng.random() < 0.3 else job for job in range(jobs)]

    def column(draw):
        values = [draw() for _ in range(jobs)]
        return values if rng.random() < 0.15 else [values[job] for job in model]

    def operation():
        return rng.randint(rng.random() < 0.6, max_operation)

    def interval():
        begin = rng.randint(0, span + 2)
        return [begin, begin + rng.randint(1, max_operation + 2)]

    def some_machines():
        return sorted(rng.sample(range(machines), rng.randint(1, machines)))

    def machine_times():
        some = some_machines() if rng.random() < 0.3 else range(machines)
        row = [rng.randint(0, max_processing) if k in some else None for k in range(machines)]
        return row if rng.random() < 0.8 else rng.randint(0, max_processing)

    def wait():
        return rng.choice([0, None, rng.randint(1, max_operation + 1)])

    load, unload = column(operation), column(operation)
    times = column(
        machine_times if "machine times" in has else lambda: rng.randint(0, max_processing)
    )
    for job in range(jobs):
        if not load[job] + unload[job]:  # A job must take some time.
            row = times[job]
            times[job] = [1 if p == 0 else p for p in row] if isinstance(row, list) else row or 1
    case = {"processing": times, "machines": machines, "load": load, "unload": unload}
    if "release" in has:
        case["release"] = column(lambda: rng.randint(0, span))
    if "breaks" in has:
        case["breaks"] = [interval() for _ in range(rng.randint(1, 3))]
    if "servers" in has:
        case["servers"] = rng.choice(["separate", "separate", 2, 2, 3])
    if "max_wait" in has:
        case["max_wait"] = rng.choice([None, rng.randint(1, max_operation + 1), column(wait)])
    if "eligible" in has:
        case["eligible"] = column(lambda: rng.choice([None, some_machines(), some_machines()]))
        for job, row in enumerate(times):
            if isinstance(row, list) and all(row[k] is None for k in case["eligible"][job] or []):
                case["eligible"][job] = None
    if "changeover" in has:
        case["family"] = column(lambda: rng.choice("ABC"))
        case |= _random_changeovers(rng, machines, max_operation)
    if "travel" in has:
        case["travel"] = _random_travel(rng, machines, max_operation)
    if "downtime" in has:
        case["downtime"] = [
            [rng.randrange(machines), *interval()] for _ in range(rng.randint(1, 3))
        ]
    if "due" in has:
        case["due"] = column(lambda: rng.randint(-2, 2 * span) if rng.random() < 0.8 else None)
        case["weight"] = rng.choice([1, column(lambda: rng.randint(0, 3))])
    if has & {"names", "absences", "skills"}:
        case |= _random_people(rng, case, has, interval)
    if has & {"machine breaks", "pausable"}:
        case["machine_breaks"] = _random_hours(rng, range(machines), interval)
    if "pausable" in has:
        case["pausable"] = rng.choice([True, column(lambda: rng.random() < 0.6)])
    if "after" in has:
        case["after"] = _random_routes(rng, column(rng.random))
        case["lag"] = rng.choice([0, 1, column(lambda: rng.randint(0, max_operation + 1))])
    if has.intersection(MIDWAY):
        case["now"] = rng.randint(0, rng.choice([3, span + max_operation + 4]))
    if "started" in has:
        case["started"] = _random_started(rng, case)
    return case


def _random_people(rng, case, has, interval):
    """Skills come with a crew, in which somebody may tend each machine."""
    servers, machines = case.get("servers") or rng.choice([1, 2, 2, 3]), range(case["machines"])
    if ("skills" in has and servers == 1) or (servers == "separate" and has & {"names", "skills"}):
        servers = 2
    crew, people = list(range(2 if servers == "separate" else servers)), {"servers": servers}
    if "names" in has:
        crew = people["servers"] = ["Ann", "Bob", "Cy"][:servers]
    if "absences" in has:
        people["absences"] = _random_hours(rng, crew, interval)
    if "skills" in has:
        sure = [rng.choice(crew) for _ in machines]
        skills = {x: [k for k in machines if sure[k] == x or rng.random() < 0.4] for x in crew}
        people["skills"] = skills if "names" in has else list(skills.values())
    return people


def _random_hours(rng, owners, interval):
    """Triples of owner, start and end. Owners often share their times, and so stay alike."""
    triples = []
    for _ in range(rng.randint(1, 3)):
        span, sharing = interval(), rng.choice([1, 1, rng.randint(1, len(owners))])
        triples += [[owner, *span] for owner in rng.sample(owners, sharing)]
    return triples


def _random_routes(rng, level):
    """Each job comes after some of a lower level. Jobs of one level are mostly a lot."""
    steps, chance = sorted(set(level)), rng.choice([1, 2, 4]) / len(level)
    linked = {pair for pair in combinations(steps, 2) if rng.random() < chance}
    return [
        [job for job, low in enumerate(level) if (low, high) in linked and rng.random() < 0.9]
        for high in level
    ]


def _random_started(rng, case):
    """Jobs at any stage from changeover to unload, whatever the calendar said of their past.

    Each could be under way by itself. Together they may leave the servers no feasible plan.
    """
    cell, started = Cell(case), {}
    for job in rng.sample(cell.jobs, rng.randint(1, len(cell.jobs))):
        machine = rng.choice(list(cell.processing[job]))
        lead = cell.load[job] + cell.processing[job][machine]
        start = cell.now - rng.randint(-1, lead + 2)
        state = machine, start
        if start + lead <= cell.now and rng.random() < 0.3:
            state += (rng.randint(start + lead, cell.now),)
        with suppress(TendingError), warnings.catch_warnings(action="ignore"):
            Instance(**case, started=started | {job: state})
            started[job] = state
    return started


def _random_changeovers(rng, machines, longest):
    """No job is of family D. A matrix may well break the triangle inequality."""

    def time():
        return rng.choice([0, 1, rng.randint(1, longest), 2 * longest])

    matrix = {before: {after: time() for after in "ABC" if after != before} for before in "ABCD"}
    forms = [rng.randint(1, longest), {after: time() for after in "ABC"}, matrix, matrix]
    case = {"changeover": rng.choice(forms), "attended_changeover": rng.random() < 0.5}
    if rng.random() < 0.5:
        case["mounted"] = [rng.choice([None, *"ABCD"]) for _ in range(machines)]
    return case


def _random_travel(rng, machines, longest):
    """One time, or a matrix that need not be symmetric and that no detour beats."""
    if rng.random() < 0.4:
        return rng.randint(1, longest)
    places = range(machines)
    trips = [[rng.randint(0, longest + 1) * (a != b) for b in places] for a in places]
    for via, a, b in product(places, repeat=3):
        trips[a][b] = min(trips[a][b], trips[a][via] + trips[via][b])
    return trips


def magnified(case, factor):
    """The same case with every time multiplied by `factor`."""

    def times(value):
        if isinstance(value, dict):
            return {key: times(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return [times(each) for each in value]
        return value and value * factor

    per_job = {"processing", "load", "unload", "release", "max_wait", "due"}
    keys = case.keys() & {*per_job, "breaks", "changeover", "travel", "lag"}
    owned = case.keys() & {"downtime", "absences", "machine_breaks"}
    spans = {key: [[owner, *times(span)] for owner, *span in case[key]] for key in owned}
    return case | {key: times(case[key]) for key in keys} | spans
