import pytest
from playwright.sync_api import expect

import drama_core as dc
from benchmarks.harness import settle
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import to_link

STAGE = ".st-key-slide .js-plotly-plot"
LOWEST = "slide => Math.max(...[...slide.children].map(part => part.getBoundingClientRect().bottom))"


def check_sizes(page):
    for width, height in ((1920, 1080), (1366, 768), (1280, 720)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(
            "stage => { const plot = document.querySelector(stage); if (!plot?._fullLayout) return false;"
            "const room = plot.closest('[class*=st-key-stage]').clientHeight;"
            "return Math.abs(plot._fullLayout.height - room) < 3 }",
            arg=STAGE,
        )
        settle(page)
        assert page.locator(".st-key-slide").evaluate(LOWEST) <= height
        assert height < 1080 or page.locator(STAGE).bounding_box()["height"] >= 0.65 * height


@pytest.mark.parametrize("route", ["network", "network?view=Prices"])
def test_the_stage_follows_the_window(app, tab, route):
    page = tab(f"{app}/{route}")
    check_sizes(page)
    page.get_by_role("button", name="Present").click()
    expect(page.get_by_role("button", name="Leave")).to_be_visible()
    settle(page)
    check_sizes(page)


def test_legs_fill_as_the_player_moves(app, tab):
    scenario = presets.network_scenario("A hub and three spokes").but(
        horizon=60, policies=("Bid price", "CE")
    )
    problem = scenario.problem()
    run = dc.simulate(problem, dc.CE(), scenario.seed)
    page = tab(f"{app}/network?s={to_link(scenario)}")
    still = page.locator(STAGE).get_by_text("its costliest mistake")
    live = page.locator(".drama-network")
    expect(still).to_be_visible()
    for action, word in enumerate(("Passed", "Taken")):
        step = run.steps[(run.steps["action"] == action) & (run.steps["type"] >= 0)].iloc[3]
        period, kind = int(step["period"]), int(step["type"])
        page.get_by_label("Position on the path").fill(str(period - 1))
        expect(live.locator(".left")).to_have_text([f"{each:.0f}" for each in run.capacity[period]])
        expect(live.locator(".needed")).to_have_count(int(problem.consumption[kind].sum()))
        expect(live.locator(".request")).to_contain_text(problem.products[kind])
        expect(live.locator(".outcome")).to_contain_text(word)
    expect(still).to_be_hidden()

    page.get_by_label("Speed").select_option("1")
    page.get_by_role("button", name="Play", exact=True).click()
    page.wait_for_function("() => document.querySelector('.drama-network .outcome').textContent === ''")
    page.wait_for_function("() => document.querySelector('.drama-network .outcome').textContent !== ''")

    page.locator(".st-key-shown").get_by_text("Bid price").click()
    expect(page.locator(STAGE).get_by_text("Bid price Flights fill")).to_be_visible()
    expect(still).to_be_visible()
    expect(live).to_have_count(0)
