"""Following an order, and each person's next steps, on the screen."""

import json
from pathlib import Path

SHOP = {
    "processing": {"hub": 5, "cap": 3},
    "machines": 2,
    "servers": ["de Vries", "Bob"],
    "due": 20,
}


def test_an_order_is_followed_and_people_see_what_they_do_first(run):
    Path("shop.json").write_text(json.dumps(SHOP))
    screen = run("solve shop.json --rule ls --follow cap").out
    lines = [line.split() for line in screen.splitlines()]
    assert ["cap", "M2", "0", "to", "5"] in lines
    assert ["de", "Vries", "0", "M1", "hub", "load"] in lines


def test_an_unknown_order_is_refused_before_anything_is_planned(run):
    Path("shop.json").write_text(json.dumps(SHOP))
    outcome = run("solve shop.json --follow pin")
    assert "follow: no order or job is called 'pin'" in outcome.err
    assert not outcome.out
