"""Each rule at single nodes, where a fault cannot hide behind a second way to the optimum."""

import random
from math import inf

import pytest

from tending import Instance
from tending.model import ticks_of
from tending.solver.proving.general_tree import branching
from tending.solver.proving.general_tree.cell import Cell
from tending.solver.proving.general_tree.dominance import Labels
from tending.solver.proving.general_tree.node import NOBODY, Station, moves_to
from tending.solver.proving.general_tree.pruning import Bounds
from tending.solver.proving.general_tree.timing import solution_at
from tending.solver.proving.general_tree.tree import Tree
from tending.solver.proving.general_tree.zone import ZERO
from tests.strategies import cells_and_shops, random_real_case


@pytest.fixture(autouse=True)
def plain_moves(monkeypatch):
    """Try every server and every empty machine, however long the servers then idle."""

    def empty_machines(cell, node):
        return [k for k, station in enumerate(node.stations) if station.job == NOBODY]

    monkeypatch.setattr(branching, "_worth_starting_before", lambda *_: inf)
    monkeypatch.setattr(branching, "_servers", lambda cell, node, able: able)
    monkeypatch.setattr(branching, "_empty_machines", empty_machines)


def children(cell, tree, node):
    for move in branching.moves(cell, node):
        while move:
            child, move = tree.child(node, move, 10**6)
            if child:
                yield child


def to_do(cell, node):
    left = [job for number, job in enumerate(cell.jobs) if node.left >> number & 1]
    return sum(1 + (job.unload > 0) for job in left) + sum(s.job != NOBODY for s in node.stations)


def leaf_values(cell, tree, node):
    """The objective of every leaf below a node, at its zone's times, and one worse than any."""
    if not to_do(cell, node):
        assert not node.unsettled
        value = node.cost, max(node.zone[ZERO][cell.machine_column :])
        assert solution_at(cell, node).objective <= value
        return {value}
    return {(inf, inf)}.union(
        *(leaf_values(cell, tree, child) for child in children(cell, tree, node))
    )


def late_nodes(seed, count, features, operations=3):
    """Cells, each with a node that has a few operations to go, from a dive that rarely idles."""
    rng = random.Random(seed)
    while count:
        always = rng.sample(features, 2)
        case = random_real_case(
            rng, 4, min_jobs=2, min_machines=2, features=features, always=always
        )
        cell = Cell(ticks_of(Instance(**case)))
        tree = Tree(cell)
        node = tree.root
        while node and to_do(cell, node) > operations:
            options = sorted(
                children(cell, tree, node), key=lambda child: moves_to(child)[-1].since
            )
            node = rng.choice(options[:6] or [None])
        if node:
            count -= 1
            yield case, cell, tree, node


@cells_and_shops
def test_no_leaf_is_below_the_bounds_of_its_node(features):
    met = 0
    for case, cell, tree, node in late_nodes(0, 150, features):
        tardiness, makespan = Bounds(cell).of(node)
        least = [min(values) for values in zip(*leaf_values(cell, tree, node), strict=True)]
        assert tardiness <= least[0], case
        assert makespan <= least[1], case
        met += [tardiness, makespan] == least
    assert met > 30


@cells_and_shops
def test_the_moves_that_are_left_out_lose_nothing(features, monkeypatch):
    nodes = [(case, at, min(leaf_values(*at))) for case, *at in late_nodes(1, 100, features)]
    monkeypatch.undo()
    for case, at, best in nodes:
        assert min(leaf_values(*at)) == best, case


@cells_and_shops
def test_a_node_is_dropped_only_for_one_that_leads_to_as_good_a_leaf(features):
    dropped = 0
    for case, cell, tree, node in late_nodes(2, 25, features, operations=4):
        cousins = [
            each for child in children(cell, tree, node) for each in children(cell, tree, child)
        ][:25]
        best = [min(leaf_values(cell, tree, each)) for each in cousins]
        for first, value in zip(cousins, best, strict=True):
            for second, other in zip(cousins, best, strict=True):
                labels = Labels(cell)
                labels.admit(first)
                if first is not second and not labels.admit(second):
                    assert value <= other, case
                    dropped += 1
    assert dropped > 100


def test_nodes_that_differ_in_a_batch_a_deadline_or_a_successor_are_both_kept():
    shop = {"machines": 2, "after": {2: [0]}, "max_wait": None, "machine_breaks": [(0, 5, 9)]}
    cell = Cell(ticks_of(Instance([1, 1, 1], **shop)))
    root = Tree(cell).root

    def node(job=0, deadline=inf, batch_end=0):
        zone = {ZERO: [*root.zone[ZERO][:-1], batch_end]}
        return root._replace(
            left=4, stations=(Station(job, 0, deadline), root.stations[1]), zone=zone
        )

    for first in node(batch_end=3), node(deadline=9), node(job=1):
        labels = Labels(cell)
        labels.admit(first)
        assert labels.admit(node())
        assert not labels.admit(node())
