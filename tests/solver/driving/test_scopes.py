"""A feature that a bound or a method does not name cannot reach a result through it."""

import dataclasses
import random
from itertools import islice

import pytest

from tending import Instance, TendingError, solve
from tending.bounds import catalogue, tick_bounds
from tending.engine import insert
from tending.model import RIGID, Feature, Scope, Solution, Ticks, ticks_of
from tending.model.ticks import OPTIONAL_FIELDS
from tending.solver.driving import cpsat, portfolio
from tending.solver.driving.methods import METHODS
from tending.solver.incumbent import Incumbent
from tests.oracle import is_feasible, optimum

# Here the second server stands for a feature that is new to the code under test.
UNAWARE = RIGID & ~Feature.SEPARATE_SERVERS
TWO_SERVERS = {"processing": [1, 5, 2, 3, 3, 4], "machines": 3, "load": 3, "unload": 2}
TWO_SERVERS["servers"] = "separate"
WITH_BREAK = {"processing": [2, 2, 2, 5, 7], "machines": 2, "breaks": [(3, 9)]}


def searched(case, scope, monkeypatch):
    """The incumbent after a complete search with this scope, from a schedule that begins late."""
    method = METHODS["rigid tree"]._replace(scope=scope)
    monkeypatch.setattr(portfolio, "METHODS", {"rigid tree": method})
    ticks = ticks_of(Instance(**case))
    incumbent = Incumbent(Solution(ticks, insert(ticks).start + 100))
    list(islice(portfolio.search(ticks, incumbent, random.Random(0)), 10_000))
    return incumbent


def test_every_field_of_a_cell_is_in_the_papers_model_or_brings_a_feature():
    always = {"processing", "load", "unload", "release", "machines", "tick"}
    always |= {"weight", "weight_step"}  # They mean nothing without due dates.
    always |= {"people"}  # Names change no schedule.
    assert {field.name for field in dataclasses.fields(Ticks)} == always | OPTIONAL_FIELDS.keys()


def test_a_method_that_does_not_name_a_feature_is_not_run(monkeypatch):
    incumbent = searched(TWO_SERVERS, Scope(UNAWARE), monkeypatch)
    assert (incumbent.lower, incumbent.solution.start.min()) == (0, 100)


@pytest.mark.parametrize(
    ("more", "words"),
    [({}, "separate servers"), ({"now": 1, "started": {0: (0, 0)}}, "jobs with fixed starts")],
)
def test_cpsat_refuses_a_feature_that_it_does_not_name(more, words, monkeypatch):
    monkeypatch.setattr(cpsat, "SCOPE", Scope(UNAWARE))
    with pytest.raises(TendingError, match=f'cannot plan with .*{words}. Give method="auto"'):
        solve(Instance(**TWO_SERVERS | more), method="cpsat")


def test_a_feature_that_adds_schedules_lets_through_schedules_but_no_proof(monkeypatch):
    scope = Scope(UNAWARE, offers_despite=Feature.SEPARATE_SERVERS)
    incumbent = searched(TWO_SERVERS, scope, monkeypatch)
    # The method has proven its schedule optimal for one server, which here would be false.
    assert incumbent.upper == optimum(TWO_SERVERS | {"servers": "shared"}) > optimum(TWO_SERVERS)
    assert incumbent.lower == 0
    assert is_feasible(TWO_SERVERS, incumbent.solution.start)


def test_a_feature_that_removes_schedules_lets_through_proofs_but_no_schedule(monkeypatch):
    scope = Scope(RIGID & ~Feature.BREAKS, bounds_despite=Feature.BREAKS)
    incumbent = searched(WITH_BREAK, scope, monkeypatch)
    assert incumbent.lower == optimum(WITH_BREAK | {"breaks": []}) < optimum(WITH_BREAK)
    assert incumbent.solution.start.min() >= 100


def test_a_bound_that_does_not_name_a_feature_is_left_out(monkeypatch):
    unaware = [bound._replace(scope=Scope(UNAWARE)) for bound in catalogue.STRONGER]
    ticks = ticks_of(Instance(**TWO_SERVERS))
    assert len(tick_bounds(ticks)) > 4
    monkeypatch.setattr(catalogue, "STRONGER", unaware)
    assert len(tick_bounds(ticks)) == 4


@pytest.mark.parametrize(("scope", "machines"), [(Scope(RIGID), 1), (Scope(UNAWARE), 3)])
def test_a_tightening_needs_a_scope_that_covers_the_real_cell(scope, machines, monkeypatch):
    monkeypatch.setitem(catalogue.TIGHTENINGS, catalogue.fewer_machines, scope)
    seen = ticks_of(Instance([1, 1, 1], machines=3, load=2))
    assert catalogue.tightened(seen, RIGID).machines == machines


@pytest.mark.parametrize("group", ["PAPER", "STRONGER"])
def test_a_bound_is_not_shown_a_feature_that_it_only_holds_despite(group, monkeypatch):
    def breaks_seen(ticks):
        return 1 + len(ticks.breaks)

    scope = Scope(RIGID & ~Feature.BREAKS, bounds_despite=Feature.BREAKS)
    monkeypatch.setattr(catalogue, group, [catalogue.Bound(breaks_seen, scope, "")])
    assert tick_bounds(ticks_of(Instance(**WITH_BREAK)))["breaks_seen"] == 1


def test_a_tightening_must_hold_for_the_real_cell_though_the_bound_sees_less(monkeypatch):
    def machines_seen(ticks):
        return ticks.machines

    scope = Scope(UNAWARE, bounds_despite=Feature.SEPARATE_SERVERS)
    monkeypatch.setattr(catalogue, "STRONGER", [catalogue.Bound(machines_seen, scope, "")])
    monkeypatch.setitem(catalogue.TIGHTENINGS, catalogue.fewer_machines, Scope(UNAWARE))
    instance = Instance([1, 1, 1], machines=3, load=2, servers="separate")
    assert tick_bounds(ticks_of(instance))["machines_seen"] == 3


def test_a_tightening_is_not_shown_a_feature_that_it_does_not_model(monkeypatch):
    scope = Scope(RIGID & ~Feature.BREAKS, bounds_despite=Feature.BREAKS)
    monkeypatch.setitem(catalogue.TIGHTENINGS, catalogue.fewer_machines, scope)
    seen = ticks_of(Instance([1, 1, 1], machines=3, load=2, breaks=[(5, 6)]))
    assert catalogue.tightened(seen, seen.features).machines == 3
