"""The page in a real headless Chromium. These tests skip if there is none on the PATH."""

import re
import shutil

import pytest

import tending
from tending import Instance

playwright = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="no chromium on the PATH")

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
    page = browser.new_page(viewport={"width": 1200, "height": 1200}, offline=True)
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


def position(page, time, lane):
    page.locator("#chart").scroll_into_view_if_needed()
    label = page.locator(".lane", has_text=lane).bounding_box()
    x = page.locator("#chart").bounding_box()["x"] + page.evaluate(f"frame.x({time})")
    return x, label["y"] + label["height"] / 2


def hover(page, time, lane):
    page.mouse.move(*position(page, time, lane))
    return page.locator("#tip").inner_text()


def zoom(page, start, end):
    before = page.evaluate("view.range")
    page.mouse.move(*position(page, start, "M1"))
    page.mouse.down()
    page.mouse.move(*position(page, end, "M2"), steps=2)
    page.mouse.up()
    tolerance = (before[1] - before[0]) / 200
    assert page.evaluate("view.range") == pytest.approx([start, end], abs=tolerance)


def texts(page, selector):
    return page.locator(f"{selector}:visible").all_text_contents()


def rows(page, kind):
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return page.locator(f".{kind} tbody tr:visible").evaluate_all(cells)


def test_names_appear_as_typed_in_the_chart_the_hover_and_the_lists(visit, awkward):
    page, names = visit(awkward), awkward.instance.names
    assert sorted(texts(page, ".label")) == sorted(row[0] for row in rows(page, "runs"))
    assert sorted(texts(page, ".label")) == sorted(names)
    bound = f"lower bound {tending.lower_bound(awkward.instance)} $<i>$"
    assert texts(page, ".key") == ["load", "processing", "unload", "break", bound]
    assert f"{awkward.makespan} $<i>$" in page.locator(".facts").text_content()
    for job, name in enumerate(names):
        start, machine = awkward.start[job], f"M{awkward.machine[job] + 1}"
        expected = f"{name} on {machine}\nload {start} to {start + 3}"
        assert hover(page, start + 1, machine).startswith(expected)
    assert hover(page, 4, "Server").startswith("a & b on M2")
    assert rows(page, "to-do")[0] == ["0 $<i>$", "3 $<i>$", "load", "</script>", "M1"]
    assert rows(page, "to-do")[3][2] == "break"


def test_five_thousand_jobs_can_be_zoomed_down_to_one_and_back(visit, random_plan):
    plan = random_plan(5000)
    page, middle = visit(plan), float(plan.start[2500] + 5)
    whole = page.evaluate("view.range")
    assert page.locator("body *").count() < 600  # what keeps it quick
    assert page.locator("#crowded").is_visible()
    page.get_by_text("Show 200 more of 9,988").click()
    assert len(rows(page, "to-do")) == 212
    zoom(page, middle - 2000, middle + 2000)
    zoom(page, middle - 80, middle + 80)
    assert not page.locator("#crowded").is_visible()
    assert len(texts(page, ".label")) > 8
    assert hover(page, middle, f"M{plan.machine[2500] + 1}").startswith("J2501 on")
    page.get_by_label("show all").click()
    assert page.evaluate("view.range") == whole


def test_chart_fits_the_paper_and_each_server_has_its_list(visit, random_plan):
    page = visit(random_plan(60, servers="separate", load=0.1, unload=0.2))
    assert texts(page, "#servers h3") == ["Loader", "Unloader"]
    assert [row[:3] for row in rows(page, "to-do")[1:3]] == [
        *(["0.1", "0.2", "load"], ["0.2", "0.3", "load"])
    ]
    seen = "[frame.width, document.querySelectorAll('.to-do tbody tr').length]"
    page.evaluate(f"addEventListener('beforeprint', () => window.printed = {seen})")
    pdf = page.pdf(format="A4")
    width, steps = page.evaluate("printed")
    assert (width <= (210 - 2 * 14) / 25.4 * 96, steps) == (True, 120)
    assert 2 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 6
    assert page.evaluate("frame.width") > 1000
    with page.expect_download() as download:
        page.get_by_label("save").click()
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_a_real_cell_has_its_layers_its_tooltips_and_a_list_for_each_server(visit, shop):
    page = visit(shop)
    assert {"changeover", "wait", "travel", "downtime", "late", "due"} < set(texts(page, ".key"))
    expected = "wait 11 to 14\nunload 14 to 15\nThe order is done 15, 3 late."
    assert hover(page, 8, "<b>旋盤</b>").endswith(expected)
    assert hover(page, 23, "<b>旋盤</b>") == "<b>旋盤</b>: downtime\n20 to 26"
    assert page.locator("#machine").inner_text().endswith("<b>旋盤</b>")
    assert rows(page, "to-do")[0] == ["0", "3", "change over to <i>", "gear", "$5 to $6"]
    assert rows(page, "to-do")[-1] == ["18", "20", "load", "cap", "$5 to $6"]


def test_the_page_leads_with_what_is_late_and_finds_an_order(visit, lots):
    page = visit(lots)
    assert texts(page, "h1") == [
        "4712 <b>Cap is 2 d 7 h late. All work will be done by Mon 9 Mar 11:00."
    ]
    assert [row[0] for row in rows(page, "orders")] == ["4712 <b>Cap", "4713 Pin", "4711 Housing"]
    assert "busy with 4713 Pin" in rows(page, "orders")[0][-1]
    assert "4711 Housing \N{MULTIPLICATION SIGN} 78" in texts(page, ".label")
    page.fill("#find", "hous 4711")
    assert [row[:3] for row in rows(page, "orders")] == [["4711 Housing", "78", "Mon 9 Mar 11:00"]]
    assert texts(page, "#machines h3") == ["Mill"]
    assert page.locator(".found").count() == 1
    page.get_by_text("Clear").click()
    playwright.expect(page.locator(".orders tbody tr")).to_have_count(3)
    page.mouse.click(*position(page, 60, "Lathe"))
    assert page.input_value("#find") == "4713 Pin"


def test_the_filters_narrow_the_lists_and_the_chart_on_a_phone(visit, lots):
    page = visit(lots)
    page.set_viewport_size({"width": 360, "height": 700})
    page.select_option("#machine", label="Lathe")
    page.select_option("#operator", label="Server 2")
    assert texts(page, "h3") == texts(page, ".lane") == ["Lathe", "Server 2"]
    assert {row[4] for row in rows(page, "to-do")} == {"Lathe"}
    page.select_option("#day", label="Mon 9 Mar")
    assert [row[0] for row in rows(page, "orders")] == ["4712 <b>Cap"]
    assert page.evaluate("view.range") == [66 * 60, lots.makespan]
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("#day").bounding_box()["width"] > 90


def test_the_weekend_unfolds_and_a_run_opens_into_pieces(visit, lots):
    page, weekend = visit(lots), "(frame.x(72 * 60) - frame.x(9 * 60)) / frame.width"
    assert page.evaluate(weekend) < 0.05
    page.uncheck("#fold")
    assert page.evaluate(weekend) > 0.6
    page.evaluate("show(0, 60)")
    assert "4711 Housing #2" in texts(page, ".label")


def test_no_jobs_gives_a_page_that_says_so(visit):
    page = visit(tending.solve(Instance([], machines=2)))
    assert "There are no jobs" in page.locator("body").inner_text()
    assert not page.locator("#chart").is_visible()


def test_people_have_their_own_hours_and_a_click_follows_a_route(visit, factory):
    page = visit(factory)
    assert texts(page, ".lane") == ["Saw", "Mill", "de Vries", "<b>McLeod"]
    assert hover(page, 20, "de Vries") == "de Vries: off duty\n12 to 30"
    assert "processing 9 to 14\npaused 14 to 20\nprocessing 20 to 29" in hover(page, 17, "Mill")
    assert [row[:2] for row in rows(page, "to-do") if row[2] == "off duty"] == [
        ["12", "30"],
        ["0", "12"],
    ]
    page.mouse.click(*position(page, 25, "Mill"))
    assert [(row[0], row[2]) for row in rows(page, "runs")] == [
        ("saw", ""),
        ("mill", "paused for 6"),
    ]
    assert page.locator(".link").count() == 1
