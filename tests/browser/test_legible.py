"""No figure has text that is cut off or printed over other text, on a desk or on a phone.

The pages and their views are found by opening them, so a new one is covered. The two windows take turns, so
that the server answers one while the browser draws the other.
"""

import re
from itertools import combinations, zip_longest

from playwright.sync_api import expect

from benchmarks.harness import PATIENCE_SECONDS, answered, new_page, open_page, settle
from drama_core._utils.story import Story
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import to_link
from drama_core.experiments.scenarios.what_if import WhatIf
from drama_core.explain.lesson_steps import STEPS
from pages.ui.layout.navigation import HOME, TITLES

WINDOWS = ({"width": 1280, "height": 720}, {"width": 390, "height": 740, "user_agent": "Mobile"})
VIEWS = ", ".join(f".st-key-{key}" for key in ("show", "view", "against", "panel", "layout"))
BUTTONS = "button[role=radio], [role=radiogroup] label"
SMALL = {"horizon": 60, "longest": 60, "paths": 4, "futures": 2}
WORDY = Story("CHF", "container", "containers", "shipping agent", "shipping agents", "a voyage")
HOTEL = presets.BUSINESSES["Rooms in a hotel"].but(**SMALL)
MANY = presets.with_design(presets.PLAIN, presets.DESIGNS["Three types"]).but(
    **SMALL, policies=("First come", "Static", "CE", "CwG", "RAMS ∞")
)
OWN_SCENARIO = ("network", "what_if")
# These open every view of their pages. The other cases look at each page as it opens.
THOROUGH = {
    "every page": (presets.DEFAULT.but(**SMALL), [page for page in TITLES if page not in OWN_SCENARIO]),
    "network": (presets.default_for("network").but(**SMALL), ["network"]),
    "what if": (HOTEL.but(what_if=WhatIf("error", 0.2), policies=("CE", "RAMS ∞")), ["what_if"]),
    "many policies": (MANY, ["sample_path", "design"]),
}
CASES = THOROUGH | {
    "lesson": (presets.DEFAULT, [HOME]),
    "hotel": (HOTEL.but(share=0.3, story=WORDY), ["design", "sample_path", "regret"]),
}
SHORT_LESSON = f"&step={STEPS[0].number}&setting10=200"

DRAWN = """() => [...document.querySelectorAll(".drama-figure")].every((box) => {
  const layout = box.firstChild._fullLayout;
  const misfit = Math.abs(layout?.width - box.clientWidth) + Math.abs(layout?.height - box.clientHeight);
  return !box.clientWidth || misfit < 3;
})"""
# Each line's ink, which is less than its box, and whether that lies inside its figure and the window.
LINES = """(main) => (function textsIn(root) {
  const hosts = [...root.querySelectorAll("div")].filter((each) => each.shadowRoot);
  return [...root.querySelectorAll("svg text"), ...hosts.flatMap((each) => textsIn(each.shadowRoot))];
})(main).flatMap((text) => {
  const frame = text.closest("svg").getBoundingClientRect();
  const shown = text.checkVisibility({ opacityProperty: true, visibilityProperty: true });
  if (!shown || text.closest(".hoverlayer")) return [];
  const { a, b } = text.getScreenCTM();
  const rows = text.querySelectorAll("tspan.line");
  return [...(rows.length ? rows : [text])].filter((line) => line.textContent.trim()).map((line) => {
    const box = line.getBoundingClientRect();
    const spare = 0.22 * parseFloat(getComputedStyle(line).fontSize);
    const [across, up] = Math.abs(b) > Math.abs(a) ? [spare, 1] : [1, spare];
    const ink = {
      left: box.left + across, right: box.right - across, top: box.top + up, bottom: box.bottom - up,
    };
    const whole = ink.left >= Math.max(frame.left, 0) && ink.right <= Math.min(frame.right, innerWidth)
      && ink.top >= frame.top && ink.bottom <= frame.bottom;
    return { text: line.textContent, whole, slanted: Math.abs(a * b) > 0.1, ...ink };
  });
})"""


def meet(one, other):
    across = min(one["right"], other["right"]) > max(one["left"], other["left"])
    return across and min(one["bottom"], other["bottom"]) > max(one["top"], other["top"])


def faults_in(page):
    page.wait_for_function(DRAWN)
    lines = page.get_by_test_id("stMain").evaluate(LINES)
    level = [line for line in lines if not line["slanted"]]
    cut = [f"“{line['text']}” is cut off" for line in lines if not line["whole"]]
    return cut + [f"“{a['text']}” is on “{b['text']}”" for a, b in combinations(level, 2) if meet(a, b)]


def options_of(box):
    """A list closes when the page scrolls, so it is opened once that is over."""
    box.evaluate(
        "box => { box.scrollIntoView({ block: 'center' });return new Promise(done => setTimeout(done, 100)) }"
    )
    box.click()
    options = box.page.get_by_role("option")
    options.first.wait_for()
    return options


def names_in(groups, place):
    """Those of a control's views. The control loads late, and one of the last view may be on its way out."""
    group, page = groups.nth(place), groups.page
    for _ in range(10 * PATIENCE_SECONDS):
        if groups.count() <= place:
            return []
        if (box := group.get_by_role("combobox")).count():
            names = options_of(box).all_inner_texts()
            page.keyboard.press("Escape")
        else:
            names = group.locator(BUTTONS).all_inner_texts()
        if names:
            return names
        page.wait_for_timeout(100)
    raise TimeoutError("A control offers no views.")


def is_phone(page):
    return page.viewport_size["width"] == WINDOWS[1]["width"]


def each_step(page):
    """Like `each_view`, for the lesson."""
    for step in STEPS:
        if step != STEPS[0]:
            with answered(page):
                page.locator(".st-key-next button").click()
                yield None
        yield step.title


def each_view(page, skip=0):
    """Yields None while a view is on its way, and then its name. A view may bring further views with it."""
    groups = page.locator(VIEWS)
    if not (names := names_in(groups, skip)):
        yield ""
    group = groups.nth(skip)
    box = group.get_by_role("combobox")
    for place, name in enumerate(names):
        if place:  # the first is the one that opens
            with answered(page):
                (options_of(box).nth(place) if box.count() else group.get_by_text(name, exact=True)).click()
                yield None
        for inner in each_view(page, skip + 1):
            yield None if inner is None else f"{name} {inner}".strip()


def turn_to(page, route):
    """By the menu, which is far quicker than loading the app again."""
    if not is_phone(page):
        open_page(page, TITLES[route])
    else:
        page.get_by_test_id("stExpandSidebarButton").click()
        page.get_by_test_id("stSidebar").get_by_role("link", name=TITLES[route], exact=True).click()
    yield None
    expect(page).to_have_url(re.compile(r"\d/(\?|$)" if route == HOME else f"/{route}"))
    settle(page)


def walk(page, app, faults):
    """One tab serves every case, since a new browser profile is slow to load the app."""
    for case, (scenario, routes) in CASES.items():
        extra = SHORT_LESSON if case == "lesson" else ""
        page.evaluate("sessionStorage.clear()")  # or the last case's views would come back, a run later
        page.goto(f"{app}/{routes[0]}?s={to_link(scenario)}{extra}", wait_until="commit")
        yield None
        page.locator("h1").wait_for()
        settle(page)
        for route in routes:
            if route != routes[0]:
                yield from turn_to(page, route)
            for view in each_step(page) if extra else each_view(page) if case in THOROUGH else [""]:
                if view is None:
                    yield None
                    continue
                found = faults_in(page) + page.get_by_test_id("stException").all_inner_texts()
                faults += [f"{case}, {route} {view} at {page.viewport_size['width']} px: {f}" for f in found]


def test_every_view_is_legible(app, tab):
    faults = []
    list(zip_longest(*(walk(tab(app, reduced_motion="reduce", **each), app, faults) for each in WINDOWS)))
    assert not faults, "\n".join(faults)


def test_the_check_finds_what_it_looks_for(chromium):
    page = new_page(chromium)
    places = {"one": 10, "two": 20, "apart": 90, "far too long": 170}
    texts = "".join(f'<text x="{x}" y="30">{text}</text>' for text, x in places.items())
    page.set_content(f'<div data-testid="stMain"><svg width="200" height="50">{texts}</svg></div>')
    assert faults_in(page) == ["“far too long” is cut off", "“one” is on “two”"]
    page.context.close()
