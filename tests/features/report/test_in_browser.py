"""Pages opened from disk in headless Chromium."""

import os
import shutil
from contextlib import contextmanager
from itertools import combinations

import polars as pl
import pytest

import screen
from screen._substances.records import RECORD_NOTE
from tests.features.report.pages import AWKWARD_NAMES, LAB_TESTS, made_up

# The browser itself must stay off the network, and draw WebGL without a graphics card.
FLAGS = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-unsafe-swiftshader",
]


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="module")
def browser():
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None:
        unavailable("chromium is not on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=FLAGS)


@contextmanager
def opened(browser, path, width=1300):
    """The drawn page. By the end it must have asked for nothing, logged no error and opened no dialog."""
    page, trouble = browser.new_page(viewport={"width": width, "height": 900}, offline=True), []
    page.set_default_timeout(60_000)
    local = (path.as_uri(), "data:", "blob:")
    page.on("request", lambda request: request.url.startswith(local) or trouble.append(request.url))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.goto(path.as_uri())
    drawn(page)
    yield page
    page.close()
    assert trouble == []


def drawn(page):
    page.wait_for_selector("body[aria-busy=false]")


def column(page, key):
    return page.locator(f"#shortlist td[data-key={key}]").all_text_contents()


def boxes(page, selector):
    return page.locator(selector).evaluate_all("all => all.map((one) => one.getBoundingClientRect().toJSON())")


def overlap(a, b):
    return a["left"] < b["right"] and b["left"] < a["right"] and a["top"] < b["bottom"] and b["top"] < a["bottom"]


def labels(page, figure):
    """The names on a figure, which must not touch."""
    texts = f"#{figure} .annotation-text-g:has(text:not([style*=italic]))"
    assert not any(overlap(*two) for two in combinations(boxes(page, texts), 2))
    return page.locator(texts).all_text_contents()


def point_at(page, target, across=0.5, down=0.5):
    target.evaluate("target => target.scrollIntoView({block: 'center'})")
    box = target.bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])


def hover_label(page, figure, expected):
    page.locator(f"#{figure} .hovertext", has_text=expected).wait_for()
    return page.locator(f"#{figure} .hovertext").text_content()


def test_the_report_draws_and_its_controls_work(browser, tmp_path):
    path = tmp_path / "report.html"
    screen.report("builtin:polymers", "builtin:common", path, solid=["PS", "PMMA", "epoxy", "COC"])
    expected = screen.top("builtin:polymers", "builtin:common", solid="PMMA", k=100)
    with opened(browser, path) as page:
        page.select_option("#solid", "PMMA")
        drawn(page)
        assert column(page, "liquid") == expected["liquid"].to_list()
        for figure in ("space", "plane"):
            assert set(expected["liquid"][:3]) <= set(labels(page, figure)) <= set(expected["liquid"][:8])
        for figure in ("space", "plane", "envelope"):
            assert not overlap(*boxes(page, f"#{figure} .modebar"), *boxes(page, f"#{figure} .legend"))
        assert page.locator("#space canvas").count() and not page.locator(".no-webgl").count()
        assert page.locator("#plane .scatterlayer .point").count() == expected.height + 1
        assert page.locator("#envelope .scatterlayer .js-line").count() == 4
        assert page.locator("#heat .hm image").count() == 1
        assert page.url.endswith("#PMMA")

        for descending in (False, True):
            page.get_by_role("button", name="Flash point").click()
            cells = column(page, "liquid_flash_point")
            known = [float(cell.replace("−", "-").replace("none", "inf")) for cell in cells[: cells.index("unknown")]]
            assert known == sorted(known, reverse=descending)
            assert set(cells[len(known) :]) == {"unknown"}
        assert dict(zip(column(page, "liquid"), cells, strict=True))["chloroform"] == "none"

        for wanted, found in (("dmso", ["dimethyl sulfoxide"]), ("67-64-1", ["acetone"]), ("no such liquid", [])):
            page.fill("#search", wanted)
            assert column(page, "liquid") == found

        page.locator("#quantities").get_by_role("button", name="Contact angle").click()
        drawn(page)
        assert page.locator("#heat .cbtitle").text_content() == "Contact angle (°)"

        point_at(page, page.locator("#heat .nsewdrag"), 0.3, 0.1)
        hover_label(page, "heat", "PS")
        page.mouse.down()
        page.mouse.up()
        page.wait_for_url("**/*#PS")
        assert page.input_value("#solid") == "PS"


def test_filters_and_the_chart_go_by_verdict_and_known_hazard(browser, tmp_path):
    path, solids = tmp_path / "report.html", ["PLA", "PC", "NBR"]
    screen.report(solids, path=path, tests=LAB_TESTS)
    pairs = screen.top("PLA", k=100, tests=LAB_TESTS, columns=["liquid", "verdict", "evidence", "liquid_hazard"])
    with opened(browser, path) as page:
        page.select_option("#hazard", "unknown")
        assert column(page, "liquid") == pairs.filter(pl.col("liquid_hazard").is_null())["liquid"].to_list() != []
        page.select_option("#hazard", "moderate")
        page.locator("#verdicts [value='dissolves hot']").click()
        drawn(page)
        wanted = pairs.filter(pl.col("liquid_hazard").is_in(["low", "moderate"]), verdict="dissolves hot")["liquid"]
        assert column(page, "liquid") == wanted.to_list() == labels(page, "space")
        assert "Hdissolves hot, 70 °Cyour test" in column(page, "verdict")
        assert page.locator("#plane .scatterlayer .point").count() == len(wanted) + 1

        # Placing the names again must leave the figure as it was turned.
        eye = "cameraOf(byId('space')).eye.x"
        point_at(page, page.locator("#space"), 0.5, 0.2)
        before = page.evaluate(eye)
        page.mouse.down()
        # Plotly adds momentum by the clock, so a long drag can come full circle.
        for percent in range(51, 99):
            point_at(page, page.locator("#space"), percent / 100, 0.2)
            if abs(page.evaluate(eye) - before) > 1:
                break
        page.mouse.up()
        page.wait_for_function(f"Math.abs(byId('space').layout.scene.camera.eye.x - {before}) > 0.5")
        assert page.evaluate(eye) != pytest.approx(before, abs=0.5)

        page.fill("#chart-solids", "PLA")
        letters = [text[0] for text in page.locator("#chart td").all_text_contents()]
        assert sum(map(str.islower, letters)) == pairs.filter(evidence="sphere").height > 0
        page.fill("#chart-solids", "nitrile, PLA")
        page.fill("#chart-liquids", "DCM, 1,4-dioxane, anisole, gamma-butyrolactone, ink")
        assert page.locator("#not-charted").text_content() == "Not in the chart: ink."
        assert (
            page.locator("#chart td.tested").get_attribute("title") == "PLA in dichloromethane: dissolves (your test)"
        )
        assert page.locator("#chart tbody tr").count() == 4
        page.select_option("#chart-hazard", "low")
        assert page.locator("#chart tbody tr").all_text_contents() == ["anisolelowAattacksAattacks"]

        page.fill("#chart-liquids", "")
        page.select_option("#chart-hazard", "")
        assert page.pdf(format="A4")
        assert page.locator(".sheet tbody tr").count() == pairs.height
        sheets = page.locator(".sheet").all_text_contents()
        assert len(sheets) == 2 and all(RECORD_NOTE in sheet and "predicted by sphere" in sheet for sheet in sheets)


def test_names_stay_text_everywhere(browser, tmp_path):
    path, names = tmp_path / "report.html", AWKWARD_NAMES
    solids = made_up(6, name=names, note=names, gamma_polar=[1.0, None, 1.0, 1.0, 1.0, 1.0])
    screen.report(solids, made_up(6, 1, name=names, melting_point=[40.0] * 6), path)
    with opened(browser, path) as page:
        assert page.locator("#solid option").all_text_contents() == names
        assert sorted(column(page, "liquid")) == sorted(names)
        assert names[0] in page.locator("#notes").text_content()
        assert sorted(page.locator("#chart button").all_text_contents()) == sorted(names)
        assert sorted(page.locator("#chart tbody th").all_text_contents()) == sorted(names)
        assert {label.rstrip("…") for label in labels(page, "plane")} == {name[:25] for name in names}
        ticks = page.locator("#heat .ytick").all_text_contents()
        assert {tick.strip().rstrip("…") for tick in ticks} == {name[:27] for name in names}

        for row, name in enumerate(names):
            point_at(page, page.locator("#envelope .scatterlayer .point").nth(row))
            assert hover_label(page, "envelope", name).startswith(name)
        point_at(page, page.locator("#plane .scatterlayer .point").last)
        assert hover_label(page, "plane", names[0]).startswith(names[0])
        # Where a point falls in space is hard to tell, so the solid's is made too large to miss.
        enlarge = "Plotly.restyle('space', {'marker.size': 200}, [byId('space').data.length - 2]).then(() => null)"
        page.evaluate(enlarge)
        for down in (0.45, 0.5):
            point_at(page, page.locator("#space"), down=down)
        assert hover_label(page, "space", names[0]).startswith(names[0])
        assert page.locator("img, main svg a, #shortlist b").count() == 0

        # A solid without components has no envelope, and the next one has its own again.
        for place, curves in ((1, 0), (2, 4)):
            page.select_option("#solid", index=place)
            drawn(page)
            assert page.locator("#envelope .scatterlayer .js-line").count() == curves


def test_a_large_screen_draws_its_densities_on_a_phone(browser, tmp_path):
    path = tmp_path / "report.html"
    screen.report(made_up(4100), made_up(4100, 1), path, k=3)
    with opened(browser, path, width=390) as page:
        assert page.locator("#left-out li").count() == 3
        assert all(page.locator(f"#{figure} .hm image").count() for figure in ("plane", "envelope", "density"))
        assert page.locator("#histogram .bars .point").count() > 10
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_an_empty_screen_shows_only_words(browser, tmp_path):
    path = tmp_path / "report.html"
    screen.report(made_up(0), made_up(3), path)
    with opened(browser, path) as page:
        assert page.locator("section:visible").evaluate_all("all => all.map((section) => section.id)") == ["about"]
        assert "no shortlist" in page.locator("#left-out").inner_text()


def test_validate_plots_each_model(browser, cli, tmp_path):
    path = tmp_path / "validation.html"
    rows = [row for row in cli("validate", "--plot", path).rows if row["against"] == "experiment"]
    with opened(browser, path) as page:
        assert set(page.locator("#view option").all_text_contents()) == {row["model"] for row in rows}
        page.select_option("#view", "owrk")
        drawn(page)
        points = page.locator(".scatterlayer .point").count()
        assert points == sum(int(row["n"]) for row in rows if row["model"] == "owrk")
