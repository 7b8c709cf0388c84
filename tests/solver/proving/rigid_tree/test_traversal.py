import gc
from itertools import islice

import pytest

from tending.solver.proving.rigid_tree import traversal
from tending.solver.proving.rigid_tree.traversal import DominanceTable, depth_first
from tending.solver.proving.rigid_tree.tree import Move, Node
from tending.solver.proving.rigid_tree.zone import Zone
from tests.oracle import is_feasible, makespan
from tests.solver.proving.rigid_tree.plain import FAR, awkward_optima, known_optima, run, tree_of


def by_depth(tree, target):
    return depth_first(tree, target, DominanceTable())


def check_targets(cases, offsets):
    for case in cases:
        tree = tree_of(case)
        for target in (case["optimum"] + offset for offset in offsets):
            start, _ = run(by_depth(tree, target))
            if target < case["optimum"]:
                assert start is None, (case, target)
            else:
                assert is_feasible(case, start), (case, target)
                assert makespan(case, start) <= target, (case, target)


def test_every_target_around_the_optimum_is_decided_rightly():
    check_targets(awkward_optima(), (-2, -1, 0, 1, 2))
    check_targets(known_optima()[-600::3], (-1, 0))


@pytest.mark.parametrize(("limit", "value"), [("_MEMORY", 60), ("_ZONES_PER_KEY", 1)])
def test_forgetting_changes_no_answer(limit, value, monkeypatch):
    monkeypatch.setattr(traversal, limit, value)
    check_targets(awkward_optima()[:200], (-1, 0))


def test_withheld_moves_are_all_tried_in_their_order(monkeypatch):
    def children(case, target):
        tree, made = tree_of(case), []
        child = tree.child
        tree.child = lambda move: made.append((move.kind, move.placement)) or child(move)
        run(by_depth(tree, target))
        return made

    tasks = [(case, case["optimum"] - less) for case in awkward_optima()[:150] for less in (0, 1)]
    expected = [children(*task) for task in tasks]
    for size in (1, 2):
        monkeypatch.setattr(traversal, "_MOVES_PER_NODE", size)
        assert [children(*task) for task in tasks] == expected


def test_a_finer_time_unit_changes_neither_the_work_nor_the_schedule():
    for case in awkward_optima()[:100]:
        for target in (case["optimum"] - 1, case["optimum"]):
            coarse, work = run(by_depth(tree_of(case), target))
            fine, fine_work = run(by_depth(tree_of(case, 10**12), target * 10**12))
            assert fine_work == work, case
            assert coarse is fine is None or all(fine == coarse * 10**12)


def node(*earliest, code=0):
    return Node(counts=(), code=code, zone=Zone((), ((0, *earliest),)), move=None)


def test_a_node_dominates_those_with_the_same_jobs_left_and_no_looser_lag():
    seen = DominanceTable()
    seen.add(node(4, 4))
    assert [seen.dominates(node(*times)) for times in [(4, 4), (4, 5), (3, 9)]] == [1, 1, 0]
    assert not seen.dominates(node(4, 4, code=1))


@pytest.mark.parametrize("codes", [1, 1000])
def test_seen_holds_only_so_much_and_keeps_the_newest(codes, monkeypatch):
    monkeypatch.setattr(traversal, "_MEMORY", 5000)
    seen, nodes = DominanceTable(), [node(time, -time, code=time % codes) for time in range(1000)]
    for each in nodes:
        seen.add(each)
    assert seen.dominates(nodes[-1])
    assert 10 < sum(map(seen.dominates, nodes)) <= (48 if codes == 1 else 250)


def test_the_moves_in_memory_stay_few(monkeypatch):
    def moves_alive():
        gc.collect()
        return sum(type(thing) is Move for thing in gc.get_objects())

    monkeypatch.setattr(traversal, "_MOVES_PER_NODE", 3)
    before = moves_alive()
    steps = by_depth(tree_of({"processing": range(1, 41), "machines": 3}), FAR)
    assert len(list(islice(steps, 800))) == 800
    assert moves_alive() - before < 400
