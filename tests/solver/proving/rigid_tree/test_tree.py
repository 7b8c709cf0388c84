"""The rules one by one, on trees small enough to be walked whole with no pruning at all."""

import random
from functools import cache
from itertools import permutations, product
from operator import le

import pytest

from tending.solver.proving.rigid_tree import tree as tree_module
from tending.solver.proving.rigid_tree.traversal import DominanceTable
from tests.oracle import is_feasible, jobs_of, makespan
from tests.solver.proving.rigid_tree.plain import CORNERS, FAR, awkward_case, moves_of, tree_of


@cache
def whole_trees():
    """Each case, its tree, its leaves' starts, and each other node with its least makespan."""

    def least_makespan(node):
        if node.code:
            least = min((least_makespan(tree.child(m)) for m in moves_of(tree, node)), default=FAR)
        else:
            leaves.append(tree.starts(node).tolist())
            least = makespan(case, leaves[-1])
        nodes.append((node, least))
        return least

    rng, walked = random.Random(1), []
    for case in CORNERS + [awkward_case(rng, 3, most) for most in [4, 3, 3, 3] * 65]:
        tree, leaves, nodes = tree_of(case), [], []
        least_makespan(tree.root)
        walked.append((case, tree, leaves, nodes[:-1]))
    return walked


def test_every_leaf_is_a_feasible_schedule():
    for case, _, leaves, _ in whole_trees():
        assert all(is_feasible(case, start) for start in set(map(tuple, leaves))), case


def test_every_feasible_schedule_has_a_leaf_that_starts_no_job_later():
    checked = 0
    for case, _, leaves, _ in [walked for walked in whole_trees() if len(walked[2][0]) == 3][:60]:
        jobs, starts = jobs_of(case), set(map(tuple, leaves))
        swaps = [order for order in permutations(range(3)) if [jobs[j] for j in order] == jobs]
        starts = {tuple(start[job] for job in order) for start in starts for order in swaps}
        for start in product(range(11), repeat=3):
            if is_feasible(case, start):
                checked += 1
                assert any(all(map(le, leaf, start)) for leaf in starts), (case, start)
    assert checked > 10_000


def test_no_move_is_pruned_that_leads_to_a_schedule_within_the_target():
    def place(move):
        return move.kind, move.placement._replace(before=None)

    for case, tree, _, nodes in whole_trees():
        for node, least in nodes:
            if node.code and least < FAR:
                assert place(node.move) in map(place, moves_of(tree, node.move.node, least)), case


def test_no_node_leads_to_a_shorter_schedule_than_one_that_dominates_it():
    dominated = 0
    for case, _, _, nodes in whole_trees():
        worse = DominanceTable()
        for least in sorted({least for _, least in nodes}, reverse=True):
            equals = [node for node, its_least in nodes if its_least == least]
            assert not any(map(worse.dominates, equals)), case
            for node in equals:
                dominated += worse.dominates(node)
                worse.add(node)
    assert dominated > 1000


def test_equal_jobs_are_one_move():
    tree = tree_of({"processing": [5] * 30 + [7] * 30, "machines": 3})
    assert [move.kind for move in moves_of(tree, tree.root)] == [0, 1]


@pytest.mark.parametrize(("unload", "moves"), [(0, 1), (1, 3)])
def test_a_later_range_between_breaks_is_tried_only_if_jobs_can_be_pushed(unload, moves):
    tree = tree_of(
        {"processing": [1], "machines": 1, "unload": unload, "breaks": [(4, 9), (13, 20)]}
    )
    assert len(moves_of(tree, tree.root)) == moves


def test_without_unloads_a_job_takes_the_machine_that_is_free_first():
    tree = tree_of({"processing": [9, 5, 2], "machines": 2, "unload": 0})
    node = tree.root
    while node.code:
        moves = moves_of(tree, node)
        node = tree.child(moves[0])
    assert len(moves) == 1
    assert tree.starts(node).tolist() == [0, 1, 7]


def test_thousands_of_breaks_are_gone_through_in_small_steps():
    breaks = [(10 * index, 10 * index + 1) for index in range(1, 3000)]
    tree = tree_of({"processing": [2, 3], "machines": 2, "breaks": breaks})
    work = list(tree.moves(tree.root, FAR))
    assert sum(work) > 20_000
    assert max(work) < 2500


def test_summaries_are_forgotten_when_there_are_many(monkeypatch):
    monkeypatch.setattr(tree_module, "_MOST_SUMMARIES", 10)
    tree = tree_of({"processing": range(1, 21), "machines": 1})
    for move in moves_of(tree, tree.root):
        assert moves_of(tree, tree.child(move))
        assert len(tree._remaining) <= 10 + 20
