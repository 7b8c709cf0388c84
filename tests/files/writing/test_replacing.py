"""No file of the user's is lost to an output."""

import os
import shutil
import sys
from pathlib import Path

import openpyxl
import pytest

import tending
from tending import TendingError, TendingWarning

DATA = Path(__file__).parents[2] / "data"
PLAN = tending.lpt_schedule(tending.Instance([1.125, 2], machines=2, unit="min"))


@pytest.mark.parametrize(
    "name", ["job-lists/master.xlsx", "job-lists/jobs.csv", "format-1/instance.json"]
)
def test_a_file_that_is_no_plan_is_kept_and_no_earlier_copy_replaced(tmp_path, name):
    path, old = tmp_path / Path(name).name, (DATA / name).read_bytes()
    for backup in ".bak", ".bak2":
        path.write_bytes(old)
        with pytest.warns(TendingWarning, match=f"kept beside it as {path.name}{backup}"):
            tending.write_schedule(PLAN, path)
        assert Path(f"{path}{backup}").read_bytes() == old
        assert tending.read_schedule(path, PLAN.instance) == PLAN
        path.unlink()


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_an_earlier_plan_is_simply_replaced(tmp_path, suffix):
    path = shutil.copyfile(DATA / "format-1" / f"schedule.{suffix}", tmp_path / f"plan.{suffix}")
    tending.write_schedule(PLAN, path)
    assert list(tmp_path.iterdir()) == [path]


def test_a_plan_to_which_the_user_added_a_sheet_is_kept(tmp_path):
    book = openpyxl.load_workbook(DATA / "format-1" / "schedule.xlsx")
    book.create_sheet("Notes")
    book.save(tmp_path / "plan.xlsx")
    with pytest.warns(TendingWarning, match="kept beside it"):
        tending.write_schedule(PLAN, tmp_path / "plan.xlsx")


def test_a_plan_in_which_a_program_changed_one_cell_is_kept(tmp_path):
    book = openpyxl.load_workbook(DATA / "format-1" / "schedule.xlsx")
    book["Jobs"]["C2"] = 99
    book.save(tmp_path / "plan.xlsx")
    with pytest.warns(TendingWarning, match="kept beside it"):
        tending.write_schedule(PLAN, tmp_path / "plan.xlsx")


def test_the_file_behind_standard_input_is_never_replaced(save, monkeypatch):
    with open(save("p,s,t\n3,1,1\n")) as file:
        monkeypatch.setattr(sys, "stdin", file)
        plan = tending.lpt_schedule(tending.read_instance("-", 2))
        with pytest.raises(TendingError, match="is an input"):
            tending.write_schedule(plan, "jobs.csv")


@pytest.mark.skipif(
    sys.platform == "win32" or os.geteuid() != 0, reason="only root gives files away"
)
def test_a_replaced_file_keeps_its_owner(tmp_path):
    tending.write_schedule(PLAN, path := tmp_path / "plan.csv")
    os.chown(path, 1234, 4321)
    tending.write_schedule(PLAN, path)
    assert (path.stat().st_uid, path.stat().st_gid) == (1234, 4321)
