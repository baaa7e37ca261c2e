"""A live figure works from a file, with no server and no network."""

from html import escape

import numpy as np
import pytest
from playwright.sync_api import expect

import drama_core as dc
from drama_core._utils.story import Story
from drama_core.experiments import by_stock
from drama_core.experiments.scenarios.presets import DEFAULT
from drama_core.experiments.scenarios.value_sources import MAX_VALUES, Designed, Observed
from drama_core.experiments.tasks import run_all
from drama_core.explain.games import draw_a_policy as drawing
from drama_core.explain.sentences.design import headline
from drama_core.plots.design import live_design
from drama_core.plots.paths.drawn_curves import live_drawing
from pages.ui.browser.saved_figure import saved_figure
from pages.ui.server import design_results
from tests.browser.touch import PHONE, swipe

MARKUP = Story(
    "<b>**", "<!--", "</script><script>x()", "<img src=x onerror=x()>", "</title></style>", "a &amp;"
)


@pytest.fixture
def opened(chromium, tmp_path):
    """Opens HTML from the disk. Fails on an error, or on a request for anything else."""
    pages, faults, file = [], [], tmp_path / "figure.html"

    def open_file(html, width=1280, height=720, **options):
        file.write_text(html, encoding="utf-8")
        pages.append(page := chromium.new_page(viewport={"width": width, "height": height}, **options))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda each: each.url.startswith((file.as_uri(), "blob:")) or faults.append(each))
        page.goto(file.as_uri())
        return page

    yield open_file
    for page in pages:
        page.close()
    assert faults == []


def design_file(scenario):
    return saved_figure("design", live_design(scenario))


def challenge_of(scenario):
    settings = drawing.drawing_scenario(scenario)
    return drawing.Challenge.of(settings, run_all(drawing.rival_points(settings)))


def drawing_file(challenge):
    return saved_figure("draw_policy", live_drawing(challenge, challenge.start))


def apps_headline(scenario):
    exact = by_stock.exact_policies(scenario)
    return headline(exact, design_results.results(exact))


def test_design_follows_keys_and_buttons_inside_a_frame(opened):
    scenario = DEFAULT.but(horizon=600)
    frame = f'<iframe sandbox="allow-scripts" width=1100 height=650 srcdoc="{escape(design_file(scenario))}">'
    figure = opened(f'<meta charset="utf-8">{frame}</iframe>').frame_locator("iframe")
    said = figure.locator(".headline")
    expect(said).to_have_text(apps_headline(scenario))
    figure.get_by_role("slider", name="Cluster 1: upper edge").press("PageUp")
    figure.get_by_role("slider", name="Seats").press("ArrowLeft")
    moved = Designed((dc.Cluster(80, 170), dc.Cluster(320, 400)))
    expect(said).to_have_text(apps_headline(scenario.but(source=moved, share=0.49)))
    expect(figure.locator(".old")).to_have_count(0)
    figure.get_by_role("button", name="Add a cluster").click()
    expect(figure.get_by_role("slider", name="Cluster 3: mass")).to_have_attribute("aria-valuetext", "33%")
    figure.get_by_role("button", name="Start again").click()
    expect(said).to_have_text(apps_headline(scenario))


def test_a_curve_follows_a_finger(opened):
    challenge = challenge_of(DEFAULT)
    page = opened(drawing_file(challenge), **PHONE)
    handles = page.get_by_role("slider")
    box = handles.nth(3).bounding_box()
    swipe(page, box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, down=70)
    curve = challenge.scored([float(each.get_attribute("aria-valuenow")) for each in handles.all()])
    assert curve.regret != challenge.start.regret
    expect(page.locator(".sentence")).to_have_text(drawing.verdict(challenge, curve).replace("**", ""))
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_names_and_words_stay_text(opened):
    scenario = DEFAULT.but(
        name="</script>\u2028<!--<script><img src=x onerror=x()>", story=MARKUP, horizon=40
    )
    for html in (drawing_file(challenge_of(scenario)), design_file(scenario)):
        page = opened(html)
        expect(page.get_by_role("status")).to_contain_text(MARKUP.unit)
        assert scenario.name in page.locator("h1").text_content()
        assert page.evaluate("[document.images.length, document.scripts.length]") == [0, 1]
    expect(page.locator(".headline")).to_have_text(apps_headline(scenario))


def test_the_largest_upload_stays_small_and_the_file_says_what_it_holds_and_lacks(opened):
    rng = np.random.default_rng(0)
    values = rng.normal(rng.choice([30, 200], MAX_VALUES), 10)
    source = Observed(tuple(values.tolist()), tuple(rng.random(MAX_VALUES).tolist()))
    scenario = DEFAULT.but(source=source, policies=DEFAULT.offered, horizon=100)
    for html in (drawing_file(challenge_of(scenario)), design_file(scenario)):
        assert len(html.encode()) < 200_000
        page = opened(html)
        expect(page.locator(".about")).to_contain_text("contains uploaded values. Close values are merged")
    expect(page.locator(".about")).to_contain_text("It leaves out Static, CwG (as published), Bayes Selector")
    page.get_by_role("slider", name="Gap 1: lower edge").press("Home")
    expect(page.locator(".headline")).to_contain_text("First come loses")
    expect(page.locator(".old")).to_have_count(0)
    assert "uploaded" not in design_file(DEFAULT)
    assert "20,000 travellers in place of 100,000" in live_design(DEFAULT.but(horizon=100_000)).notice
