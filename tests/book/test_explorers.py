"""The explorers, used as a reader would use them: on the site, and in JupyterLab."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect
from support.accessibility import all_violations
from support.explorers import (
    APPLY,
    PATIENCE,
    PICTURES,
    contents,
    on_page,
    published,
    sliders_of,
    tab,
)

from musselbook._support.sources import ROOT
from musselbook.papers import _PAPERS
from musselbook.publish._execute import notebook_sources

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "explorers.py"))
NICHE = "huang-explore-niche"
# Without waiting for a bifurcation diagram.
OTHER_PICTURES = """(root) =>
  [...root.querySelectorAll(".explorer-view:not([aria-busy]) canvas")]
    .map((c) => c.toDataURL()).join()"""


@pytest.fixture(scope="module", params=_PAPERS)
def chapter(request, browser, site_url):
    """A paper's page, and on it each explorer's root element with its Python twin."""
    path = f"notebooks/{request.param}/explore.html"
    with tab(browser, permissions=["clipboard-read", "clipboard-write"]) as page:
        page.goto(f"{site_url}/{path}")
        here = on_page(path).values()
        yield page, [(page.locator(f"#{explorer.name}"), explorer) for explorer in here]


@pytest.fixture
def explorers(chapter):
    for root, explorer in chapter[1]:
        root.evaluate(APPLY, explorer.values)
    return chapter[1]


@pytest.fixture
def niche_url(site_url):
    return f"{site_url}/notebooks/huang/explore.html"


def values(root):
    return root.evaluate("root => root.explorer.state.values")


def press(root, name):
    root.get_by_role("button", name=name, exact=True).press("Enter")


def test_each_paper_has_two_or_more_each_with_a_question_and_units(chapter):
    page, explorers = chapter
    assert page.locator(".explorer").count() == len(explorers) >= 2
    assert page.locator("input[type=range]:not(.explorer *)").count() == 0
    for root, explorer in explorers:
        assert root.locator(".explorer-question").inner_text().endswith("?")
        labelled = root.get_by_role("slider", name=re.compile(r"\w.* \(.+\)$"))
        assert labelled.count() == len(sliders_of(explorer))
        assert any("Figure" in label for label in explorer.presets)


def test_every_slider_redraws_by_keyboard_and_reset_undoes_it(explorers):
    for root, explorer in explorers:
        first, unmoved = root.evaluate(PICTURES), root.evaluate(OTHER_PICTURES)
        for slider in sliders_of(explorer):
            at_top = explorer.values[slider.name] == slider.high
            key, end = ("Home", slider.low) if at_top else ("End", slider.high)
            root.locator(f"input[type=range][name={slider.name}]").press(key)
            assert values(root) == explorer.values | {slider.name: end}
            assert root.evaluate(OTHER_PICTURES) != unmoved, (explorer.name, slider.name)
            press(root, "Reset")
        assert values(root) == explorer.values
        assert root.evaluate(PICTURES) == first


def test_every_preset_sets_the_controls_and_shows_that_it_is_chosen(explorers):
    for root, explorer in explorers:
        for label, wanted in explorer.presets.items():
            press(root, label)
            assert root.locator("[aria-pressed=true]").all_text_contents() == [label]
            boxes = root.get_by_role("spinbutton").evaluate_all("all => all.map((b) => +b.value)")
            assert boxes == [wanted[slider.name] for slider in sliders_of(explorer)]


def test_the_csv_holds_the_run_on_show(explorers):
    for root, explorer in explorers:
        label, wanted = list(explorer.presets.items())[-1]
        press(root, label)
        with root.page.expect_download() as download:
            press(root, "Download CSV")
        changes = "" if wanted == explorer.values else "_.+"
        assert re.fullmatch(rf"{explorer.name}{changes}\.csv", download.value.suggested_filename)
        header, *rows = Path(download.value.path()).read_text().splitlines()
        run = explorer.run(**wanted)
        assert header.split(",") == ["t", *run.states]
        np.testing.assert_allclose(np.loadtxt(rows, delimiter=",").T, [run.t, *run.x], 1e-5, 1e-12)


def test_a_copied_link_restores_its_own_explorer_only(chapter, explorers):
    page, _ = chapter
    for root, explorer in explorers:
        press(root, list(explorer.presets)[-1])
        root.get_by_role("slider").last.press("ArrowLeft")
        chosen = values(root)
        root.get_by_role("link", name="Copy link").press("Enter")
        expect(root.locator(".explorer-status")).to_contain_text("Copied", timeout=PATIENCE)
        link = page.evaluate("navigator.clipboard.readText()")
        page.goto("about:blank")
        page.goto(link)
        expect(root).to_be_in_viewport(timeout=PATIENCE)
        assert root.locator(".explorer-status").inner_text() == ""
        for other, twin in explorers:
            assert values(other) == (chosen if twin is explorer else twin.values)


def test_they_fit_a_phone_follow_the_theme_and_pass_axe(chapter, explorers):
    page, _ = chapter
    size = page.viewport_size
    light = [root.evaluate(PICTURES) for root, _ in explorers]
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    assert all(root.evaluate(PICTURES) not in light for root, _ in explorers)
    page.set_viewport_size({"width": 375, "height": 667})
    page.wait_for_function(
        """() => [...document.querySelectorAll(".explorer :is(canvas, input, button, li, dd)")]
          .filter((node) => node.checkVisibility())
          .map((node) => node.getBoundingClientRect())
          .every((box) => box.left >= 0 && box.right <= 375 && box.width > 0)"""
    )
    for root, _ in explorers:
        for view in root.locator(".explorer-tabs button").all():
            view.click()
            assert root.locator("canvas:visible").bounding_box()["width"] > 280
        last = root.get_by_role("slider").last
        last.evaluate("slider => slider.scrollIntoView({ block: 'end', behavior: 'instant' })")
        plot = root.locator("canvas:visible").bounding_box()
        assert 0 < plot["y"] < last.bounding_box()["y"] - plot["height"], "the plot is out of sight"
        scrollers = "all => all.filter((e) => /auto|scroll/.test(getComputedStyle(e).overflowY))"
        assert root.locator("div").evaluate_all(scrollers) == []
    for theme in ("dark", "light"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        assert all_violations(page, ".explorer") == []
        page.set_viewport_size(size)


def test_a_diagram_and_a_plane_are_dragged_and_a_stale_diagram_says_so(browser, site_url):
    with tab(browser, has_touch=True) as page:
        page.goto(f"{site_url}/notebooks/lim/explore.html")
        root = page.locator("#lim-explore-regimes")
        plane, diagram = root.get_by_role("application").all()
        box = plane.bounding_box()
        plane.tap(position={"x": box["width"] * 0.4 / 1.05, "y": box["height"] * 0.35 / 1.05})
        assert (values(root)["a"], values(root)["m"]) == pytest.approx((0.4, 0.7), abs=0.01)
        plane.press("ArrowUp")
        assert values(root)["m"] > 0.71

        diagram.click(position={"x": 1, "y": 50})
        assert values(root)["beta3"] == 0.3
        page.mouse.down()
        page.mouse.move(2000, 0)
        page.mouse.up()
        assert values(root)["beta3"] == 100

        root.evaluate(PICTURES)
        note = """(root, values) => {
          root.explorer.apply(values);
          return root.querySelector("[aria-busy] .explorer-note").textContent;
        }"""
        assert root.evaluate(note, {"beta3": 5, "a": 0.5, "until": 20}).startswith(
            "For your values"
        )
        assert "earlier values" in root.evaluate(note, {"xi2": 0.5})


def test_pins_are_drawn_shared_and_cleared_and_a_bistable_preset_shows_both_ends(browser, site_url):
    ends = "({ explorer: { state } }) => [state, ...state.pins].map((s) => s.run.rows.at(-1)[2])"
    with tab(browser) as page:
        page.goto(f"{site_url}/notebooks/lim/explore.html")
        root = page.locator("#lim-explore-regimes")
        press(root, "Pin this run")
        press(root, "Two stable states (ours)")
        high, low, mine = root.evaluate(ends)
        assert high > 0.7 and low < 0.04 and mine == pytest.approx(0.06258, abs=1e-5)
        with_pins = root.evaluate(OTHER_PICTURES)

        page.goto(root.get_by_role("link", name="Copy link").get_attribute("href"))
        assert root.evaluate(ends) == [high, low, mine]
        assert root.locator(".explorer-status").inner_text() == ""
        press(root, "Clear pins")
        assert root.evaluate(ends) == [high] and root.evaluate(OTHER_PICTURES) != with_pins
        press(root, "Two stable states (ours)")
        press(root, "Infestation (Figure 2)")
        assert root.evaluate(ends) == [mine]


def test_a_page_opens_on_its_explorer(chapter):
    page, _ = chapter
    before = "document.querySelector('article :is(details, pre, h2, .explorer)').className"
    assert page.evaluate(before) == "explorer"


@pytest.mark.parametrize("name", [n for n in notebook_sources(ROOT) if n.endswith("simulations")])
def test_a_simulations_chapter_has_live_sliders(browser, site_url, name):
    with tab(browser) as page:
        page.goto(f"{site_url}/notebooks/{name}.html")
        root = page.locator(".explorer")
        first = root.evaluate(PICTURES)
        root.get_by_role("slider").first.press("End")
        assert root.evaluate(PICTURES) != first and page.locator(".needs-kernel").count() == 0


def test_a_map_marks_the_presets_that_lie_on_it(browser, niche_url):
    with tab(browser) as page:
        page.goto(niche_url)
        root = page.locator(f"#{NICHE}")
        assert [[20, 15], "3"] in contents(root, 0)
        root.evaluate(APPLY, {"sigma": 0.3})
        assert contents(root, 0) == []


def test_the_niche_map_is_picked_by_mouse_keys_and_finger(browser, niche_url):
    explorer = published(NICHE)
    with tab(browser, has_touch=True) as page:
        page.goto(niche_url)
        root = page.locator(f"#{NICHE}")
        area, winner = root.get_by_role("application"), root.locator("dd").first
        area.scroll_into_view_if_needed()
        box = area.bounding_box()

        def place(T, tau):
            return {"x": box["width"] * (T - 5) / 25, "y": box["height"] * (1 - tau / 80)}

        def point():
            return values(root)["T"], values(root)["tau"]

        area.click(position=place(24, 10))
        assert point() == pytest.approx((24, 10), abs=0.5) and winner.inner_text() == "zebra"
        page.mouse.down()
        page.mouse.move(0, 0)
        page.mouse.up()
        assert point() == (5, 80) and winner.inner_text() == "neither"
        for key in ("Shift+ArrowRight", "ArrowRight", "Shift+ArrowDown", "ArrowUp"):
            page.keyboard.press(key)
        assert point() == (7.75, 75.5) and page.url == niche_url
        area.tap(position=place(12, 30))
        assert point() == pytest.approx((12, 30), abs=0.5) and winner.inner_text() == "quagga"

        # The colour at a point is the key's colour for the niche that the theorems give it.
        colour_at = """(root, { x, y }) => {
          const [canvas, area] = ["canvas", ".explorer-map"].map((s) => root.querySelector(s));
          const [left, top] = [area.offsetLeft + x, area.offsetTop + y];
          return [...canvas.getContext("2d").getImageData(left, top, 1, 1).data.slice(0, 3)];
        }"""
        niches = {(28.5, 71): 0, (25.5, 13): 1, (9, 13): 2, (21.3, 13): 3, (17, 13): 4}
        for (T, tau), index in niches.items():
            z, q, r_z, r_q = list(explorer.readings(T=T, tau=tau).values())[1:]
            assert index == ((z > 1) + 2 * (q > 1) + (min(z, q) > 1 and r_q > r_z))
            key = (
                root.locator(".explorer-region")
                .nth(index)
                .evaluate("s => getComputedStyle(s).color")
            )
            wanted = [int(channel) for channel in re.findall(r"\d+", key)]
            assert root.evaluate(colour_at, place(T, tau)) == pytest.approx(wanted, abs=3)


def test_typed_values_and_choices(browser, niche_url):
    with tab(browser) as page:
        page.goto(niche_url)
        root = page.locator(f"#{NICHE}")
        box = root.get_by_role("spinbutton").first
        for typed, kept in (("17.123", 17.123), ("", 17.123), ("1e9", 30)):
            box.fill(typed)
            box.press("Enter")
            assert values(root)["T"] == float(box.input_value()) == kept
        box.fill("57")
        box.press("Enter")
        note = root.locator(".explorer-slider [role=status]").first
        assert "so 30 is used. If you meant 57 °F, that is 13.9 °C." in note.inner_text()
        box.press("ArrowDown")
        assert note.inner_text() == ""
        assert values(root)["T"] == 29.75
        press(root, "A close contest (patch 2)")
        first = root.locator("canvas").first.evaluate("c => c.toDataURL()")
        assert root.locator("dd").first.inner_text() == "quagga"
        root.get_by_role("radio", name="printed").press("ArrowRight")
        assert root.locator("dd").first.inner_text() == "zebra"
        assert root.locator("canvas").first.evaluate("c => c.toDataURL()") != first


def test_a_stale_or_mangled_link_is_clamped_and_never_becomes_markup(browser, niche_url):
    query = "T=1e9&tau=NaN&sigma=&until=33.3&curves=<img src=x id=planted>&gone=1&__proto__=2"
    with tab(browser) as page:
        page.goto(f"{niche_url}?explorer={NICHE}&{query}&arrivals=-Infinity")
        root = page.locator(f"#{NICHE}")
        assert values(root) == published(NICHE).values | {"T": 30, "until": 33}
        assert "adjusted" in root.locator(".explorer-status").inner_text()
        assert "planted" not in root.inner_html()


def test_it_works_from_a_file_and_prints_without_controls(browser, site):
    with tab(browser, color_scheme="dark", offline=True) as page:
        page.goto((site / "notebooks/huang/explore.html").resolve().as_uri())
        root = page.locator(f"#{NICHE}")
        root.get_by_role("slider").first.press("End")
        assert root.locator("dd").first.inner_text() == "neither"
        page.emulate_media(media="print")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert page.locator(".explorer :is(input, button, a):visible").count() == 0
        assert root.locator("canvas:visible").count() == 2
        assert "Temperature T: 30 (°C)" in root.inner_text()
        assert root.evaluate("root => getComputedStyle(root).color") == "rgb(0, 0, 0)"


def test_without_javascript_it_says_what_is_missing(browser, niche_url):
    with tab(browser, java_script_enabled=False) as page:
        page.goto(niche_url)
        assert "JavaScript" in page.locator(f"#{NICHE}").inner_text()
        assert page.locator("input[type=range]").count() == 0


def test_explorers_and_sliders_work_in_a_real_jupyterlab(browser):
    cells = [
        f"""import runpy, ipywidgets
bench = runpy.run_path({BENCHMARK["__file__"]!r})
from support.explorers import published
(niche := published({NICHE!r}, scripts=True))""",
        """told = ipywidgets.Label().add_class("told")
niche.observe(lambda _: setattr(told, "value", f"T is {niche.model.values['T']}"), "values")
niche.observe(lambda _: setattr(told, "value", f"pinned at {niche.pins[0]['T']}"), "pins")
warm = ipywidgets.Button(description="Warm")
warm.on_click(lambda _: setattr(niche, "values", {"T": 24, "curves": "recovered"}))
ipywidgets.VBox([told, warm, bench["with_matplotlib"](niche).add_class("slow")])""",
    ]
    with BENCHMARK["notebook_in_lab"](browser, cells) as page:
        root, told = page.locator(".explorer"), page.locator(".told")
        page.locator(".slow img").wait_for()
        root.get_by_role("slider").first.press("ArrowUp")
        expect(told).to_have_text("T is 15.25", timeout=PATIENCE)
        root.get_by_role("application").press("Shift+ArrowLeft")
        expect(told).to_have_text("T is 12.75", timeout=PATIENCE)

        press(root, "Pin this run")
        expect(told).to_have_text("pinned at 12.75", timeout=PATIENCE)

        page.get_by_role("button", name="Warm", exact=True).click()
        expect(root.locator("dd").first).to_have_text("zebra", timeout=PATIENCE)
        assert root.get_by_role("radio", name="recovered").is_checked()
        assert root.locator("canvas").first.bounding_box()["width"] > 300
        with page.expect_download() as download:
            root.get_by_role("button", name="Download CSV").click()
        assert Path(download.value.path()).read_text().startswith("t,Z_j,Z_a,Q_j,Q_a\n")

        box = page.locator(".slow")
        before = box.locator("img").screenshot()
        BENCHMARK["time_redraw"](box)
        assert box.locator("img").screenshot() != before

        light = root.evaluate(PICTURES)
        page.evaluate(
            "jupyterapp.commands.execute('apputils:change-theme', { theme: 'JupyterLab Dark' })"
        )
        page.wait_for_function(
            f"([root, light]) => ({OTHER_PICTURES})(root) !== light",
            arg=[root.element_handle(), light],
        )
        expect(root).to_have_css("background-color", "rgb(17, 17, 17)", timeout=PATIENCE)
