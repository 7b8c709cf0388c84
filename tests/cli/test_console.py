import io
import json
import os
import sys
from pathlib import Path

import pytest

from tending.cli import main
from tending.model import display_width

posix_only = pytest.mark.skipif(os.name == "nt", reason="uses POSIX pipes, devices or colours")


class Terminal(io.TextIOWrapper):
    def __init__(self, encoding):
        super().__init__(io.BytesIO(), encoding=encoding)

    def isatty(self):
        return True


@pytest.fixture
def on_terminal(monkeypatch):
    """Run a command line on a terminal, and return what its two streams were sent."""
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")

    def run(line, encoding="utf-8"):
        streams = Terminal(encoding), Terminal(encoding)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            assert main(line.split()) in (0, 2)
        return [stream.detach().getvalue().decode(encoding) for stream in streams]

    return run


def jobs_named(*names, **more):
    jobs = {"processing": [9] * len(names), "names": names, "machines": 2, **more}
    Path("named.json").write_text(json.dumps(jobs))


@posix_only
def test_colour_needs_a_terminal_and_gives_way_to_no_color(run, on_terminal, monkeypatch):
    assert "\x1b[" in on_terminal("solve pair.json")[0]
    assert "\x1b" not in run("solve pair.json").out
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in on_terminal("solve pair.json")[0]


def test_a_bar_shows_on_a_terminal_unless_refused(run, on_terminal):
    assert "instance" in on_terminal("solve pair.json triplets.json")[1]
    assert on_terminal("solve pair.json triplets.json --no-progress")[1] == ""
    assert run("solve pair.json triplets.json").err == ""


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_what_a_terminal_cannot_show_is_spelled_out_and_stays_aligned(on_terminal, encoding):
    jobs_named("歯車", "hub", unit="µs")
    out, _ = on_terminal("solve named.json", encoding)
    table = out.split("\n\n")[-1].splitlines()
    assert r"\u6b6f\u8eca" in out
    assert r"\u25" not in out, "the chart is drawn in ASCII"
    assert len(set(map(len, table))) == 1
    assert json.loads(on_terminal("solve named.json --json", encoding)[0])["names"][0] == "歯車"
    assert r"\u6b6f" in on_terminal("solve 歯.csv", encoding)[1]


def test_wide_and_long_names_keep_the_table_aligned_and_on_screen(on_terminal):
    jobs_named("歯車" * 40 + "A", "歯車" * 40 + "B", "hub")
    table = on_terminal("solve named.json")[0].split("\n\n")[-1].splitlines()
    (width,) = set(map(display_width, table))
    assert width < 80
    assert {row.split()[0][-1] for row in table[1:]} == {"A", "B", "b"}


@pytest.mark.parametrize(
    "line", ["solve", "solve pair.json", "bounds", "size -m 1-2", "check plan.json", "solve -m 0"]
)
def test_control_characters_never_reach_the_terminal(run, line):
    jobs_named("\x1b[2Jwipe", "bell\a\r", "\u202eflip", unit="\x1b]0;title\a", **{"odd\x1bkey": 1})
    Path("plan.json").write_text(run("solve named.json --json").out)
    outcome = run(f"{line} named.json" + (" --breaks 0-99" if "check" in line else ""))
    assert outcome.out + outcome.err
    assert not set(outcome.out + outcome.err) & set("\x1b\a\r\u202e")


@posix_only
@pytest.mark.parametrize(
    "line", ["solve pair.json triplets.json -o plans.jsonl", "generate langford -n 9", "--help"]
)
def test_a_closed_pipe_is_no_error_and_files_are_still_written(launch, line):
    reader, writer = os.pipe()
    os.close(reader)
    process = launch(line, stdout=writer)
    os.close(writer)
    assert (process.communicate()[1], process.returncode) == (b"", 0)
    assert "-o" not in line or Path("plans.jsonl").read_text().count("\n") == 2


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk_is_an_error(launch):
    with open("/dev/full", "wb") as full:
        process = launch("solve pair.json -o plan.csv", stdout=full)
    err = process.communicate()[1]
    assert (process.returncode, err.count(b"\n")) == (2, 1)
    assert b"No space left" in err
    assert Path("plan.csv").exists()


@posix_only
@pytest.mark.parametrize("module", ["numpy", "datetime", "tending.solver.driving.driver"])
def test_ctrl_c_during_an_import_gives_no_traceback(launch, folder, module):
    # NumPy's C code imports datetime, and would report a Ctrl-C there as a broken installation.
    (folder / "sitecustomize.py").write_text(f"""
import signal, sys
class Press:
    def find_spec(self, name, *_):
        if name == {module!r}:
            signal.raise_signal(signal.SIGINT)
sys.meta_path.insert(0, Press())
""")
    process = launch("solve pair.json", {"PYTHONPATH": os.pathsep.join([str(folder), *sys.path])})
    out, err = process.communicate(timeout=60)
    assert (process.returncode, out) == (130, b"")
    assert err.strip() in (b"", b"tending: note: Interrupted.")
