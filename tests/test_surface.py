"""What has been released keeps working: names, arguments, defaults, flags and keys."""

import re
from argparse import ArgumentParser
from pathlib import Path

import pytest

import tending
from tests import surface

DOCS = Path(__file__).parent.parent / "docs"


def test_nothing_public_is_removed_or_changed():
    assert sorted(surface.pinned() - surface.facts()) == []


def test_the_manual_has_every_pinned_name_and_flag():
    api, command = ((DOCS / page).read_text("utf-8") for page in ("api.md", "command.md"))
    text = "\n".join(surface.pinned())
    names = set(re.findall(r"^tending[\w.]*\.(\w+)$", text, re.MULTILINE))
    flags = set(re.findall(r" (--[\w-]+)", text))
    assert "ratio_low" in names
    assert "--time-limit" in flags
    assert names - set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", api)))) == set()
    assert flags - set(re.findall(r"--[\w-]+", command)) == set()


def test_the_signatures_in_the_manual_are_true():
    modules = tending, tending.theory, tending.studies
    public = {name: getattr(module, name) for module in modules for name in module.__all__}
    limits = "time_limit=10, seed=0, max_iterations=None"
    page = (DOCS / "api.md").read_text("utf-8").replace("LIMITS", limits)
    shown = re.findall(r"^(?:\| `)?(\w+)\(([^`]*?)\)(?:`| ->)", page, re.MULTILINE)
    assert len(shown) > 30
    for name, arguments in shown:
        described = set(surface.of_call(name, eval(f"(lambda {arguments}: None)")))
        assert described - set(surface.of_call(name, public[name])) == set()


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        (lambda a, b=1, *, c=2: None, True),
        (lambda a, b=1, *, new=0, c=2: None, True),
        (lambda a, b=1, c=2: None, True),
        (lambda a, b=1: None, False),
        (lambda a, b=5, *, c=2: None, False),
        (lambda a, renamed=1, *, c=2: None, False),
        (lambda a, new=0, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, /, b=1, *, c=2: None, False),
        (lambda a, b=1, *, c=2, new: None, False),
    ],
)
def test_only_a_compatible_signature_keeps_its_facts(later, compatible):
    released = set(surface.of_call("f", lambda a, b=1, *, c=2: None))
    assert (released <= set(surface.of_call("f", later))) == compatible


@pytest.mark.parametrize(
    ("flags", "settings", "compatible"),
    [
        (["-r", "--rule"], {"choices": ["ls", "lpt", "new"]}, True),
        (["--rule"], {"choices": ["ls", "lpt"]}, False),
        (["-r", "--rule"], {"choices": ["ls"]}, False),
        (["-r", "--rule"], {"choices": ["ls", "lpt"], "default": "ls"}, False),
        (["-r", "--rule"], {"choices": ["ls", "lpt"], "required": True}, False),
    ],
)
def test_only_a_compatible_flag_keeps_its_facts(flags, settings, compatible):
    released, later = ArgumentParser(), ArgumentParser()
    released.add_argument("-r", "--rule", choices=["ls", "lpt"])
    later.add_argument(*flags, **settings)
    later.add_argument("--new")
    assert (set(surface.of_parser("", released)) <= set(surface.of_parser("", later))) == compatible
