"""The Python in the README and in docs/ runs, and prints what the page says that it prints."""

import doctest
import re
import sys
from pathlib import Path
from types import ModuleType

import pytest

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(python|pycon)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def run_blocks(text, name, namespace):
    """Run a page's blocks in order, each seeing the names that the earlier ones defined."""
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    for block in BLOCK.finditer(text):
        language, code = block.groups()
        line = text.count("\n", 0, block.start(2))
        if language == "python":
            exec(compile("\n" * line + code, name, "exec"), namespace)
            continue
        test = doctest.DocTestParser().get_doctest(code, namespace, name, name, line)
        report = []
        runner = doctest.DocTestRunner(optionflags=flags, verbose=False)
        failed, _ = runner.run(test, out=report.append, clear_globs=False)
        assert not failed, "".join(report)
        namespace.update(test.globs)


def links(page):
    """The file and the heading of each link within the project. Either may be empty."""
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    return re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), flags=re.MULTILINE)
    words = (re.sub(r"\]\(.*?\)|[^\w -]", "", heading) for heading in headings)
    return {heading.lower().replace(" ", "-") for heading in words}


@pytest.mark.usefixtures("scratch_checkout")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=name_of
)
def test_page_runs(page, monkeypatch):
    module = ModuleType("page")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    run_blocks(page.read_text("utf-8"), str(page), vars(module))


def test_wrong_output_on_a_page_is_noticed():
    with pytest.raises(AssertionError, match="Expected"):
        run_blocks("```python\nx = 1\n```\n```pycon\n>>> x + 1\n3\n```\n", "page.md", {})


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_to_files_lead_somewhere(page):
    assert [file for file, _ in links(page) if not (page.parent / file).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_to_headings_lead_somewhere(page):
    wanted = [(page.parent / (file or page.name), name) for file, name in links(page) if name]
    assert [(file.name, name) for file, name in wanted if name not in anchors(file)] == []
