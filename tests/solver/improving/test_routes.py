"""In a shop with routes, the local search keeps every rule and closes no circle."""

import random
from contextlib import suppress
from itertools import islice, permutations, product

import numpy as np
import pytest

from tending import Instance, solve, violations
from tending.engine import DeadlockError, decode, finished, insert, sequences_of, untangled
from tending.model import schedule_of, ticks_of
from tending.solver.improving import LocalSearch, tidied
from tending.solver.improving.routes.dispatching import Dispatcher
from tending.solver.improving.routes.flow import FlowShop
from tending.solver.improving.routes.graph import Graph
from tending.solver.improving.routes.lots import Lots
from tending.solver.improving.routes.network import Network
from tending.solver.improving.routes.tabu import TabuSearch, _shifts
from tending.solver.improving.routes.tuning import Rule
from tending.solver.incumbent import Incumbent
from tests import oracle
from tests.strategies import FEATURES, MIDWAY, SHOP, magnified, random_real_case

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")

CROSSED = ticks_of(Instance([3, 4, 5, 6], machines=2, after=[[], [0], [], [2]]))


def routed_cases(seed, count, features=FEATURES + SHOP, always=()):
    rng = random.Random(seed)
    while count:
        case = random_real_case(rng, 10, min_jobs=5, features=features, always=["after", *always])
        if any(case["after"]):
            count -= 1
            yield case


def search_of(instance):
    ticks = ticks_of(instance)
    return LocalSearch.of(ticks, Incumbent(insert(ticks)), random.Random(0))


def run(local, work):
    for amount in local.rounds():
        if (work := work - amount) < 0:
            break
    return local.incumbent.solution


def network_of(instance):
    local, lots = search_of(instance), Lots()
    ticks = local.estimator.ticks
    plan = finished(local.time(sequences_of(local.incumbent.solution)))
    finished(lots.gather(ticks, set(range(ticks.jobs))))
    network = Network(local.estimator, plan, [[] for _ in range(ticks.machines)])
    finished(network.fill(lots.jobs, 3))
    return network, network.rough(plan)


def job_shop(seed, orders, centres, size=1, flow=False, **more):
    """Each order visits every centre of `size` machines, with times that are all different."""
    rng, rows = random.Random(seed), []
    times = iter(rng.sample(range(10, 200), orders * centres))
    for _ in range(orders):
        for centre in range(centres) if flow else rng.sample(range(centres), centres):
            time = next(times)
            rows.append([time if k // size == centre else None for k in range(centres * size)])
    after = [[job - 1] if job % centres else [] for job in range(len(rows))]
    return Instance(rows, machines=centres * size, after=after, **{"load": 0, "unload": 0} | more)


def test_sequences_without_a_circle_are_not_untangled():
    assert untangled(CROSSED, [[0, 3], [1, 2]]) == [[0, 3], [1, 2]]


def test_a_circle_is_rejected_beside_a_similar_plan_and_untangled_without_one():
    local = LocalSearch.of(CROSSED, Incumbent(insert(CROSSED)), random.Random(0))
    plan = finished(local.time([[3, 0], [1, 2]]))
    assert plan.sequences == [[3, 0], [2, 1]]
    assert finished(local.time_like(plan, [[3, 0], [1, 2]])) is plan


def test_any_sequences_can_be_untangled_and_keep_their_machines():
    rng, circles = random.Random(0), 0
    for case in routed_cases(0, 40):
        ticks = ticks_of(instance := Instance(**case))
        mixed = [rng.sample(jobs, len(jobs)) for jobs in sequences_of(insert(ticks))]
        sequences = untangled(ticks, mixed)
        assert list(map(sorted, sequences)) == list(map(sorted, mixed))
        assert violations(schedule_of(instance, decode(ticks, sequences))) == [], case
        if sequences != mixed:
            circles += 1
            with pytest.raises(DeadlockError):
                decode(ticks, mixed)
    assert circles >= 20


def test_every_plan_keeps_every_rule():
    gains = 0
    for case in routed_cases(1, 30):
        instance = Instance(**case)
        found = run(search_of(instance), 70_000)
        assert oracle.keeps_rules(case, oracle.plan_of(schedule_of(instance, found))), case
        gains += found.objective < insert(found.ticks).objective
    assert gains >= 18


def test_orders_that_are_under_way_are_searched_too():
    for case in routed_cases(2, 8, FEATURES + SHOP + MIDWAY, always=["started"]):
        case["max_wait"] = None  # Or else a job under way may find no server in time.
        result = solve(Instance(**case), time_limit=None, max_iterations=25)
        assert oracle.keeps_rules(case, oracle.plan_of(result.schedule)), case


def test_huge_times_do_not_overflow():
    for case in routed_cases(3, 8):
        huge = magnified(case, 10**12)
        huge["processing"][0] = 10**12 + 1  # So that the tick stays 1.
        instance = Instance(**huge)
        assert violations(schedule_of(instance, run(search_of(instance), 70_000))) == [], huge


@pytest.mark.parametrize("more", [{}, {"load": 3, "unload": 2, "max_wait": None}])
def test_fixed_jobs_stay_at_the_front(more):
    local = search_of(job_shop(0, 6, 3, size=2, **more))
    first = local.incumbent.solution
    fronts = [[job for job in jobs if first.start[job] < 150] for jobs in sequences_of(first)]
    local.descent.fixed[:] = list(map(len, fronts))
    found = run(local, 150_000)
    assert found.makespan < first.makespan
    assert [new[: len(old)] for new, old in zip(sequences_of(found), fronts, strict=True)] == fronts


def test_the_longest_path_is_the_decoded_makespan_after_every_move():
    rng = random.Random(0)
    changing = {"family": rng.choices("ABC", k=24), "changeover": 25, "attended_changeover": False}
    waits = {"lag": rng.choices([0, 40], k=24), "release": rng.choices([0, 90], k=24)}
    instance = job_shop(1, 6, 4, size=2, **changing, **waits)
    network, rough = network_of(instance)
    graph = Graph(network, rough, [0] * network.size)
    search = TabuSearch(graph, rng)
    for step in range(150):
        assert search.step(0, at_random=step % 3 == 0)
        assert (
            decode(ticks_of(instance), network.sequences(graph.rough())).makespan == graph.longest
        )
        afresh = Graph(network, graph.rough(), [0] * network.size)
        assert graph.tails.through == afresh.tails.through


def test_a_move_is_refused_just_if_it_closes_a_circle():
    rng, refused = random.Random(0), 0
    network, rough = network_of(instance := job_shop(2, 5, 3))
    graph = Graph(network, rough, [0] * network.size)
    for _ in range(200):
        machine = rng.randrange(3)
        run_, before = rng.sample(graph.sequences[machine], 2)
        if graph.heads.neighbour[run_] != before:
            sequences = network.sequences(graph.rough())
            jobs, ((job,), (other,)) = sequences[machine], (network.jobs[x] for x in (run_, before))
            jobs.remove(job)
            jobs.insert(jobs.index(other) + 1, job)
            is_circle = untangled(ticks_of(instance), sequences) != sequences
            assert graph.move(run_, machine, before) != is_circle
            refused += is_circle
    assert refused >= 10


def test_estimates_in_constant_time_equal_those_of_a_pass_over_the_block():
    rng, checked = random.Random(0), 0
    network, rough = network_of(job_shop(3, 10, 3))
    graph = Graph(network, rough, [0] * network.size)
    search, heads, tails = TabuSearch(graph, rng), graph.heads, graph.tails
    for _ in range(40):
        search.step(0)
        for block in graph.critical_blocks(rng):
            for estimate, moved, other in _shifts(block, heads, tails, graph.length):
                time, longest = heads.through[heads.neighbour[moved]], 0
                for each in [*block[block.index(moved) + 1 : block.index(other) + 1], moved]:
                    time = max(time, heads.by_route[each]) + graph.length[each]
                    longest = max(longest, time + tails.by_route[each])
                assert estimate == max(longest, time + tails.through[tails.neighbour[other]])
                checked += 1
    assert checked > 200


@pytest.mark.parametrize("backward", [False, True])
def test_permutations_are_timed_as_one_order_after_another_would_be(backward):
    network, _ = network_of(instance := job_shop(4, 9, 3, size=2, flow=True))
    shop, rng = FlowShop.of(network), random.Random(0)
    times = ticks_of(instance).processing.reshape(9, 3).T.tolist()
    orders = [rng.sample(range(9), 9) for _ in range(20)]
    last, _ = shop._times(np.array(orders), backward)
    for order, makespan in zip(orders, (last[-1] >> shop._bits).tolist(), strict=True):
        ready = [0] * 9
        for lengths in times[::-1] if backward else times:
            free = [0, 0]
            for each in order:
                free.sort()
                free[0] = ready[each] = max(free[0], ready[each]) + lengths[each]
            order.sort(key=lambda each: (ready[each], each))
        assert max(ready) == makespan


def test_a_job_shop_is_no_flow_shop():
    assert FlowShop.of(network_of(job_shop(4, 9, 3))[0]) is None


def test_dispatching_shares_out_the_crew_as_the_decoder_can_keep_it():
    shop = job_shop(5, 6, 4)
    rows = np.where(ticks_of(shop).choices.table(np.arange(24), 4) < 0, None, 0).tolist()
    load = ticks_of(shop).processing.tolist()
    instance = Instance(rows, machines=4, load=load, unload=0, servers=2, after=shop.after)
    network, rough = network_of(instance)
    plan = finished(Dispatcher(network, Rule(0.2, 12, 0)).justified(rough.start))
    planned = np.full((2, 24), -1)
    planned[0, [job for (job,) in network.jobs]] = plan.rough.start
    decoded = decode(ticks_of(instance), network.sequences(plan.rough), planned)
    assert decoded.start.tolist() == planned[0].tolist()
    assert run(search_of(instance), 100_000).makespan <= 1.02 * sum(load) / 2


@pytest.mark.parametrize(("moves_whole", "lag"), [(True, 0), (False, -3 * 5)])
def test_pieces_are_one_lot_however_they_move_on_and_overlap_if_singly(moves_whole, lag):
    after = [[]] * 4 + [[0, 1, 2, 3] if moves_whole else [piece] for piece in range(4)]
    rows = [[5, None]] * 4 + [[None, 7]] * 4
    network, _ = network_of(Instance(rows, machines=2, load=0, unload=0, after=after))
    assert network.jobs == [[0, 1, 2, 3], [4, 5, 6, 7]]
    assert network.before == [[], [(0, lag)]]


def test_the_best_sequences_of_a_small_job_shop_are_found():
    ticks, best = ticks_of(instance := job_shop(6, 3, 3)), []
    for sequences in product(*map(permutations, sequences_of(insert(ticks)))):
        with suppress(DeadlockError):
            best.append(decode(ticks, list(map(list, sequences))).makespan)
    assert run(search_of(instance), 20_000).makespan == min(best) < insert(ticks).makespan


def test_a_large_shop_of_lots_is_soon_far_better_than_the_rule_and_no_step_is_long():
    rng, rows, after, family = random.Random(0), [], [], []
    for order in range(30):
        for step, centre in enumerate(rng.sample(range(4), 3)):
            time, first = rng.randint(5, 30), len(rows)
            rows += [[time if k % 4 == centre else None for k in range(8)]] * 10
            after += [[first - 10 + piece] if step else [] for piece in range(10)]
            family += [f"Order {order}"] * 10
    more = {"servers": 3, "max_wait": None, "family": family, "changeover": 40}
    local = search_of(Instance(rows, machines=8, after=after, **more))
    rule = local.incumbent.upper
    assert max(islice(local.rounds(), 1500)) < 10_000
    assert local.incumbent.upper < 0.8 * rule


def test_tidying_keeps_the_routes_and_saves_changeovers():
    saved = 0
    for case in routed_cases(4, 40, always=["changeover"]):
        instance = Instance(**case)
        tidy = tidied(rule := insert(ticks_of(instance)))
        assert oracle.keeps_rules(case, oracle.plan_of(schedule_of(instance, tidy))), case
        assert all(np.less_equal(tidy.objective, rule.objective)), case
        saved += tidy.changeover.sum() < rule.changeover.sum()
    assert saved >= 10
