import importlib
import re
import shlex
from pathlib import Path

import pytest

import tending
from tending.cli.commands import solve
from tending.cli.console import Console
from tending.cli.parser import COMMANDS, parse

MANUAL = Path(__file__).parents[2] / "docs" / "command.md"
FAMILIES = [f"generate {name}" for name in ("uniform", "ratio", "langford", "3-partition")]


def test_version_is_the_packages(run):
    assert run("--version").out == f"tending {tending.__version__}\n"


def test_help_names_every_command(run):
    shown = run("--help")
    assert shown.code == 0
    assert all(f"\n    {name} " in shown.out for name in COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_examples_in_the_help_parse(run, command):
    examples = importlib.import_module(f"tending.cli.commands.{command}").EXAMPLES
    assert examples in run(f"{command} --help").out
    lines = re.findall(r"tending ([^|>\n]+)", examples)
    assert lines
    assert all(callable(parse(shlex.split(line), Console()).run) for line in lines)


@pytest.mark.parametrize("command", [*COMMANDS, *FAMILIES])
def test_the_manual_names_every_flag(run, command):
    flags = set(re.findall(r"--[a-z][a-z-]+", run(f"{command} --help").out))
    assert flags - set(re.findall(r"--[a-z][a-z-]+", MANUAL.read_text("utf-8"))) == set()


def test_files_and_flags_may_come_in_any_order(run):
    assert len(run("solve pair.json --json triplets.json --rule LPT").objects) == 2


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "Give a command"),
        ("frobnicate", "invalid choice"),
        ("-m 3 solve pair.json", "unrecognized"),
        ("solve", "FILE"),
        ("solve pair.json --time 1", "unrecognized"),
        ("solve pair.json -m 0", "1 or more"),
        ("solve pair.json -m 2.5", "whole number"),
        ("solve pair.json --load 1,5", "such as 12 or 0.5"),
        ("solve pair.json --load nan", "number of 0 or more"),
        ("solve pair.json --load " + "9" * 5000, "number of 0 or more"),
        ("solve pair.json --time-limit -1", "seconds"),
        ("solve pair.json --time-limit " + "9" * 400, "seconds"),
        ("solve pair.json --breaks 240", "START-END"),
        ("solve pair.json --breaks 9-3", "before the break's start"),
        ("solve pair.json --column Spindle", "FIELD=HEADER"),
        ("solve pair.json --rows many", "whole number"),
        ("solve - -", "only once"),
        ("size pair.json -m 8-1", "such as 1-8"),
        ("size pair.json -m 1-99999999999999999999999", "over 1,000 counts"),
        ("size pair.json --tolerance 5", "below 1"),
        ("size pair.json --tolerance x%", '"x%" will not do. Give a percentage'),
        ("study pair.json --rules spt", "any of ls,lpt,edd,solve"),
        ("hunt", "-m"),
        ("generate langford -n 3 --seed 1", "unrecognized"),
    ],
    ids=lambda text: text[:40],
)
def test_a_bad_command_line_gets_one_line_and_exit_2(run, line, words):
    outcome = run(line)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert words in outcome.err


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (RuntimeError("oops"), 3, "RuntimeError: oops"),
        (MemoryError(), 3, "memory"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_nothing_ends_in_a_traceback(run, monkeypatch, error, code, words):
    def fail(*_arguments):
        raise error

    monkeypatch.setattr(solve, "run", fail)
    outcome = run("solve pair.json")
    assert (outcome.code, outcome.err.count("\n")) == (code, 1)
    assert words in outcome.err


@pytest.mark.parametrize(
    ("line", "spared"),
    [
        ("--help", "tending.solver tending.files tending.views"),
        ("solve pair.json", "tqdm matplotlib openpyxl ortools distributed tending.studies"),
    ],
)
def test_only_what_is_needed_is_imported(launch, line, spared):
    _, log = launch(line, {"PYTHONPROFILEIMPORTTIME": "1"}, text=True).communicate()
    imported = {row.rpartition("|")[2].strip() for row in log.splitlines()}
    assert "tending.cli.parser" in imported
    assert imported & set(spared.split()) == set()
