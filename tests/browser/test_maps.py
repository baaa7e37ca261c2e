import re

import numpy as np
from playwright.sync_api import expect

import drama_core as dc
from benchmarks.harness import settle
from drama_core.experiments.scenarios import presets
from drama_core.plots import style
from drama_core.plots.maps.places import frame_of

# Scrubs to each order, and reads the colour of the territory under it.
PAINT_UNDER = """(scrub, orders) => orders.map(([stop, x, y]) => {
  scrub.value = stop;
  scrub.dispatchEvent(new Event("input"));
  const { xaxis, yaxis } = document.querySelector(".js-plotly-plot")._fullLayout;
  const place = [xaxis._offset + xaxis.c2p(x), yaxis._offset + yaxis.c2p(y)];
  return [...document.querySelector(".drama-territories").getContext("2d").getImageData(...place, 1, 1).data];
})"""


def check_sizes(page, last):
    """The stage follows the window, and the slide is whole down to `last`."""
    plot = page.locator(".st-key-slide .js-plotly-plot")
    for width, height in [(1920, 1080), (1366, 768), (1280, 720)]:
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(  # 65% to 90% of the height
            "([plot, height]) => Math.abs(plot._fullLayout.height / height - 0.775) < 0.125",
            arg=[plot.element_handle(), height],
        )
        expect(last).to_be_in_viewport(ratio=0.99)


def test_territories_are_painted_as_the_policy_decides_and_a_click_adds_a_warehouse(app, tab):
    page = tab(f"{app}/fulfillment")
    check_sizes(page, page.locator(".player"))
    still = page.locator(".contourlayer .contour").first
    expect(still).to_be_visible()

    scenario = presets.default_for("matching")
    problem = scenario.problem()
    run = dc.simulate(problem, scenario.policy("RAMS"), seed=scenario.seed)
    steps = run.steps.iloc[:-1]
    apart = problem.lost_cost - problem.rewards[steps["type"]]
    costs = np.sort(np.nan_to_num(apart + run.prices[:-1], nan=1e9), axis=1)
    off_border = costs[:, 1] - costs[:, 0] > 60
    not_nearest = apart.argmin(axis=1) + 1 != steps["action"]
    assert (off_border & not_nearest).sum() > 10
    steps = steps[off_border & (not_nearest | (steps.index % 50 == 0))]
    places = problem.demand.table.iloc[steps["type"]]
    x, y = frame_of(problem.demand, problem.warehouses).area.project(places["lat"], places["lon"])
    orders = np.column_stack([steps.index, x, y]).tolist()
    seen = np.array(page.get_by_label("Position on the path").evaluate(PAINT_UNDER, orders))
    palette = np.array([list(bytes.fromhex(colour[1:])) for colour in style.RESOURCE_COLOURS])
    owners = np.abs(seen[:, None, :3] - palette).sum(axis=2).argmin(axis=1) + 1
    assert owners.tolist() == steps["action"].tolist()
    expect(still).to_be_hidden()

    page.get_by_label("Position on the path").press("End")
    expect(still).to_be_visible()
    expect(page.locator(".drama-territories")).to_have_count(0)

    page.get_by_text("Add one by clicking the map").click()
    expect(page.locator(".st-key-orders .contour").first).to_be_visible()
    settle(page)
    page.locator(".st-key-orders .xy .nsewdrag").click(force=True)
    expect(page.locator(".st-key-orders .contourlayer .contour").first).to_be_visible()
    page.wait_for_function(
        "() => document.querySelector('.js-plotly-plot')?.data"
        "?.some((trace) => trace.marker?.symbol === 'star' && trace.text.length === 6)"
    )
    page.get_by_role("button", name="Present").click()
    expect(page.get_by_role("button", name="Leave")).to_be_visible()
    settle(page)
    check_sizes(page, page.locator(".player"))


POINTED = """() => [...document.querySelectorAll(".scatterlayer .drama-pointed")].map((point) => [
  point.parentNode.parentNode.__data__[0].trace.text[point.__data__.i], getComputedStyle(point).opacity,
])"""


def test_pointing_at_a_bar_shows_its_places_without_asking_the_server(app, tab):
    page = tab(f"{app}/demand", has_touch=True)
    bars = page.locator(".barlayer .point")
    expect(bars.first).to_be_attached()
    settle(page)
    runs = page.evaluate("scriptRuns.finished")
    middles, width = page.locator(".js-plotly-plot").evaluate(
        "plot => [Array.from(plot._fullData.at(-1).x), plot._fullData.at(-1).width]"
    )

    def check(bar):
        places = page.evaluate(POINTED)
        savings = [float(re.search(r"by ([\d.]+) km", text)[1]) for text, _ in places]
        assert places and {opacity for _, opacity in places} == {"1"}
        assert np.abs(np.array(savings) - abs(middles[bar])).max() <= width / 2 + 0.5

    for bar, point in ((20, page.mouse.move), (0, page.touchscreen.tap)):
        box = bars.nth(bar).bounding_box()
        point(box["x"] + box["width"] / 2, box["y"] - 30)
        check(bar)
    page.get_by_role("figure").press("ArrowRight")
    check(1)
    page.mouse.move(5, 5)
    assert page.evaluate(POINTED) == []
    assert page.evaluate("[scriptRuns.finished, Boolean(scriptRuns.pending)]") == [runs, False]
