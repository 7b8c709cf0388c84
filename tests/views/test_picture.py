import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import tending
from tending import Instance, TendingError, studies, write_picture
from tending.views.picture import check_picture_path

pytest.importorskip("matplotlib")


@pytest.mark.parametrize(("name", "magic"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_suffix_chooses_the_format(tmp_path, awkward, name, magic):
    write_picture(awkward, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(magic)


def test_svg_holds_the_names_as_text_and_is_the_same_each_time(tmp_path, awkward):
    first, second = tmp_path / "first.svg", tmp_path / "second.svg"
    write_picture(awkward, first)
    write_picture(awkward, second)
    assert set(awkward.instance.names) <= set(ElementTree.parse(first).getroot().itertext())
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.filterwarnings("error")
def test_svg_leaves_unknown_characters_to_the_viewer(tmp_path):
    plan = tending.list_schedule(Instance({"歯車\U00030000": 9}, machines=1))
    write_picture(plan, tmp_path / "plan.svg")
    assert "歯車\U00030000" in ElementTree.parse(tmp_path / "plan.svg").getroot().itertext()


def test_sizing_page_has_the_findings_and_the_plot(tmp_path):
    sizing = studies.size_cell(Instance([2, 1, 3], machines=1), range(1, 4))
    write_picture(sizing, tmp_path / "size.html")
    page = (tmp_path / "size.html").read_text(encoding="utf-8")
    assert all(finding in page for finding in sizing.findings())
    assert "<svg" in page


@pytest.mark.parametrize(
    ("name", "message"), [("a.jpg", r"\.png"), ("a", r"\.png"), ("gone/a.png", "no folder")]
)
def test_bad_path_is_refused_beforehand_and_leaves_nothing(tmp_path, awkward, name, message):
    with pytest.raises(TendingError, match=message):
        check_picture_path(tmp_path / name)
    with pytest.raises(TendingError, match=message):
        write_picture(awkward, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_missing_extra_gives_its_install_command(tmp_path, monkeypatch, awkward):
    package, name = "matplotlib", "a.png"
    for module in {package, *sys.modules}:
        if module.partition(".")[0] == package:
            monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(TendingError, match=r'pip install "\.\[plot\]"'):
        check_picture_path(tmp_path / name)
    with pytest.raises(TendingError, match=r'pip install "\.\[plot\]"'):
        write_picture(awkward, tmp_path / name)


def test_text_and_notebook_need_no_extra_and_files_need_no_pyplot(tmp_path):
    script = f"""
import sys
sys.path.insert(0, {str(Path(tending.__file__).parents[1])!r})
import tending
plan = tending.list_schedule(tending.Instance([1, 2], machines=2))
assert tending.text_gantt(plan) and plan._repr_html_()
assert not {{"matplotlib", "tending.theory", "tending.studies"}} & set(sys.modules)
tending.write_picture(plan, "plan.html")
assert "matplotlib" not in sys.modules
tending.write_picture(plan, "plan.svg")
assert "matplotlib.pyplot" not in sys.modules
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stderr
