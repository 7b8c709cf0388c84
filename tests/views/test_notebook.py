from xml.etree import ElementTree

import pytest

import tending
from tending import Instance, Schedule


def texts(subject):
    """The texts of the display, which must also be well-formed XML."""
    return list(ElementTree.fromstring(subject._repr_html_()).itertext())


def test_schedule_shows_names_as_typed_with_legend_and_bound(awkward):
    bound = f"lower bound {tending.lower_bound(awkward.instance)} $<i>$"
    expected = {*awkward.instance.names, "M1", "Server", "load", "unload", "break", bound}
    assert expected <= set(texts(awkward))
    assert "a & b: load from 3 to 6 $<i>$" in texts(awkward)


def test_result_says_why_it_is_optimal():
    shown = texts(tending.solve(Instance([2, 2, 2], machines=2)))
    assert "optimal" in shown
    assert any("8 is optimal because" in text for text in shown)


def test_infeasible_schedule_shows_its_violations():
    plan = Schedule(Instance([2, 1], machines=2), [0, 1])
    assert "infeasible" in texts(plan)
    assert str(tending.violations(plan)[0]) in "".join(texts(plan))


@pytest.mark.parametrize(("jobs", "machines"), [(5000, 4), (20_000, 1000), (0, 1)])
def test_display_stays_small(random_plan, jobs, machines):
    plan = random_plan(jobs, machines, load=0)
    assert str(plan.makespan) in texts(plan)
    assert len(plan._repr_html_()) < 200_000
