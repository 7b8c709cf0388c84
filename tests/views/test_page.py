"""The page in a real headless Chromium. These tests skip if there is none on the PATH."""

import re
import shutil

import pytest

import tending
from tending import Instance

pytest.importorskip("plotly")
playwright = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="no chromium on the PATH")

PATIENCE = 30_000  # milliseconds
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=[*QUIET, "--disable-gpu"])
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Open a schedule's page; afterwards, fail on any console message, error or request."""
    page = browser.new_page(viewport={"width": 1200, "height": 800}, offline=True)
    path, trouble = tmp_path / "plan.html", []
    own = (path.as_uri(), "blob:", "data:")
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url.startswith(own) or trouble.append(request.url))

    def open_page(subject):
        tending.write_picture(subject, path)
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert trouble == []


def time_range(page):
    return page.evaluate("document.getElementById('chart').layout.xaxis.range")


def position(page, time, lane):
    area = page.locator(".nsewdrag").bounding_box()
    label = page.locator(".ytick text", has_text=lane).bounding_box()
    left, right = time_range(page)
    x = area["x"] + area["width"] * (time - left) / (right - left)
    return float(x), label["y"] + label["height"] / 2


def expect_hover(page, time, lane, text):
    page.mouse.move(*position(page, time, lane))
    playwright.expect(page.locator(".hovertext")).to_contain_text(text, timeout=PATIENCE)


def zoom(page, start, end):
    before = time_range(page)
    page.mouse.move(*position(page, start, "M1"))
    page.mouse.down()
    page.mouse.move(*position(page, end, "M2"), steps=2)
    page.mouse.up()
    page.wait_for_function("([left]) => chart.layout.xaxis.range[0] !== left", arg=before)
    assert time_range(page) == pytest.approx([start, end], abs=(before[1] - before[0]) / 200)


def labels(page):
    return page.locator(".textpoint text").all_text_contents()


def to_do(page):
    rows = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return page.locator(".to-do tbody tr").evaluate_all(rows)


def test_names_appear_as_typed_in_the_chart_the_hover_and_the_list(visit, awkward):
    page, names = visit(awkward), awkward.instance.names
    assert sorted(labels(page)) == sorted(names)
    assert page.locator(".xtitle").text_content() == "Time ($<i>$)"
    assert page.locator(".legendtext").all_text_contents() == [
        *("load", "processing", "unload", "break"),
        f"lower bound {tending.lower_bound(awkward.instance)} $<i>$",
    ]
    assert f"{awkward.makespan} $<i>$" in page.locator(".facts").text_content()
    for job, name in enumerate(names):
        start, machine = awkward.start[job], f"M{awkward.machine[job] + 1}"
        expect_hover(page, start + 0.5, machine, f"{name} on {machine}load {start} to {start + 3}")
    expect_hover(page, 4, "Server", "a & b on M2")
    assert to_do(page)[:4] == [
        ["0", "3", "load", "</script>", "M1"],
        ["3", "6", "load", "a & b", "M2"],
        ["6", "9", "load", "$5 to $6", "M3"],
        ["20", "26", "break", "", ""],
    ]


def test_five_thousand_jobs_can_be_zoomed_down_to_one_and_back(visit, random_plan):
    plan = random_plan(5000)
    page, middle = visit(plan), float(plan.start[2500] + 5)
    whole = time_range(page)
    assert page.locator("#chart *").count() < 500  # what keeps it quick
    assert page.locator("#crowded").is_visible()
    assert len(to_do(page)) == 10_000
    zoom(page, middle - 2000, middle + 2000)
    zoom(page, middle - 80, middle + 80)
    assert not page.locator("#crowded").is_visible()
    assert len(labels(page)) > 8
    expect_hover(page, middle, f"M{plan.machine[2500] + 1}", "J2501 on")
    page.wait_for_timeout(400)  # or the drag's click would pair with the first of the two
    page.mouse.dblclick(*position(page, middle, "M1"))
    page.wait_for_function("([, right]) => chart.layout.xaxis.range[1] === right", arg=whole)
    assert time_range(page) == whole


def test_chart_fits_the_paper_and_each_server_has_its_list(visit, random_plan):
    page = visit(random_plan(60, servers="separate", load=0.1, unload=0.2))
    assert page.locator("h2").all_text_contents() == [
        "Loader's to-do list",
        "Unloader's to-do list",
    ]
    assert [row[:3] for row in to_do(page)[1:3]] == [["0.1", "0.2", "load"], ["0.2", "0.3", "load"]]
    width = "document.querySelector('.main-svg').width.baseVal.value"
    page.evaluate(f"addEventListener('beforeprint', () => window.printed = {width})")
    pdf = page.pdf(format="A4")
    assert page.evaluate("printed") <= (210 - 2 * 14) / 25.4 * 96
    assert 2 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 4
    assert page.evaluate(width) > 1000
    with page.expect_download() as download:
        page.locator(".modebar-btn").last.click()
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_a_real_cell_has_its_layers_its_tooltips_and_a_list_for_each_server(visit, shop):
    page = visit(shop)
    assert page.locator(".legendtext").all_text_contents()[:-1] == [
        *("changeover", "load", "family <i>", "family brass", "wait", "unload"),
        *("travel", "downtime", "late"),
    ]
    expect_hover(page, 8, "<b>旋盤</b>", "wait 11 to 14unload 14 to 15late by 3")
    expect_hover(page, 23, "<b>旋盤</b>", "<b>旋盤</b> is down20 to 26")
    expect_hover(page, 1, "$5 to $6", "gear on $5 to $6family <i>changeover 0 to 3")
    assert page.locator("h2").all_text_contents() == [f"Server {k}'s to-do list" for k in (1, 2)]
    assert to_do(page)[0] == ["0", "3", "change over to <i>", "gear", "$5 to $6"]
    assert to_do(page)[-1] == ["18", "20", "load", "cap", "$5 to $6"]


def test_dates_leave_room_for_names_in_the_list_on_screen_and_on_paper(visit):
    jobs = {"Pump housing #12": 30}
    instance = Instance(jobs, machines=["Mill-turn"], unit="min", starts_at="2026-03-04 06:00")
    page = visit(tending.list_schedule(instance))
    for media, width in ("screen", 1200), ("print", 688):  # A4, less its margins
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        heading, *rows = (row.bounding_box()["height"] for row in page.locator(".to-do tr").all())
        assert max(rows) < 1.5 * heading, media


def test_no_jobs_gives_a_page_that_says_so(visit):
    page = visit(tending.solve(Instance([], machines=2)))
    assert "There are no jobs" in page.locator("body").inner_text()
    assert not page.locator("#chart").is_visible()
