"""What `import tending` gives, and what it leaves unloaded."""

import subprocess
import sys
from pathlib import Path

import pytest

import tending


def run_fresh(code):
    source = Path(tending.__file__).parent.parent
    command = [sys.executable, "-c", f"import sys, tending\n{code}"]
    return subprocess.run(command, cwd=source, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("name", tending.__all__)
def test_public_name_exists_and_is_documented(name):
    assert getattr(tending, name).__doc__
    assert name in dir(tending)


def test_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="sovle"):
        _ = tending.sovle


def test_list_scheduling_loads_only_the_model_and_the_engine():
    loaded = run_fresh("tending.list_schedule\nprint(*sys.modules)").split()
    layers = {name.split(".")[1] for name in loaded if name.startswith("tending.")}
    assert layers == {"model", "placement", "engine"}


def test_no_public_name_loads_an_extra():
    loaded = run_fresh("from tending import *\nprint(*sys.modules)").split()
    extras = {"matplotlib", "openpyxl", "ortools", "dask", "distributed", "pandas"}
    assert "tending.views" in loaded
    assert not extras & set(loaded)


@pytest.mark.parametrize(
    "imports",
    ["from tending import Instance, Schedule", "from tending.model import Instance, Schedule"],
)
def test_schedule_shows_in_a_notebook_however_it_was_imported(imports):
    schedule = "Schedule(Instance({'shaft': 5}, machines=1), [0])"
    html = run_fresh(f"{imports}\nprint(ascii({schedule}._repr_html_()))")
    assert "shaft" in html
    assert "</" in html
