"""Take or pass, alone: on Start and on Games."""

from playwright.sync_api import expect

from benchmarks.harness import settle
from drama_core._utils.story import Story
from drama_core.experiments.scenarios.presets import BUSINESSES, CALIFORNIA_UTAH, DEFAULT
from drama_core.experiments.scenarios.saving import to_link
from drama_core.explain.games.take_or_pass import Game
from tests.browser.touch import PHONE


def test_start_is_played_in_the_browser_and_outlasts_a_reload(app, tab):
    game = Game.opening(DEFAULT, 0)
    page = tab(app)
    expect(page.locator(".stock li")).to_have_count(10)
    assert "CE" not in page.locator(".game").inner_text()
    runs = page.evaluate("scriptRuns.finished")
    page.get_by_role("button", name="Pass").click()
    page.keyboard.type("yny")
    expect(page.locator(".offer")).to_have_text(f"Offer from traveller 5 of 20 ${game.values[4]:.0f}")
    assert page.evaluate("[scriptRuns.finished, Boolean(scriptRuns.pending)]") == [runs, False]

    page.reload()
    expect(page.locator(".earned")).to_have_text(f"You have earned ${game.values[[1, 3]].sum():.0f}")
    page.keyboard.type("y" * 12)  # more than there are seats
    results = game.replayed({"deal": game.deal, "choices": [False, True, False] + [True] * 17}).results()
    mine = results["You"]
    headline = (
        f"You earned ${mine.reward:,.0f}. Knowing every offer, you could have earned ${mine.hindsight:,.0f}."
    )
    expect(page.get_by_role("heading", name=headline)).to_be_visible()
    expect(page.locator(".regret")).to_have_text(["$0", *(f"${run.regret:,.0f}" for run in results.values())])
    expect(page.get_by_role("button", name="Play again")).to_be_in_viewport(ratio=1)

    page.get_by_role("button", name="See how they decide").click()
    expect(page.get_by_text("Your costliest was to")).to_be_visible()
    settle(page)
    page.go_back()
    page.get_by_role("button", name="Play again").click()
    expect(page.locator(".value")).to_have_text(f"${Game.opening(DEFAULT, 1).values[0]:.0f}")


def test_a_long_game_by_touch_keeps_odd_words_as_text_and_fills_what_it_must(app, tab):
    story = Story("", "<b>box</b>", "<i>boxes</i>", "**order**", "<img src=x>")
    page = tab(
        f"{app}/play?candidates=50&s={to_link(DEFAULT.but(source=CALIFORNIA_UTAH, story=story))}", **PHONE
    )
    expect(page.get_by_role("heading", name="You have 25 <i>boxes</i> for 50 <img src=x>.")).to_be_visible()
    expect(page.get_by_role("button", name="Pass")).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Pass").tap()
    page.keyboard.type("n" * 24)
    expect(page.locator(".you .chip:not(.passed)")).to_have_count(25)
    assert page.locator(".rows").evaluate("rows => rows.scrollWidth <= rows.clientWidth")
    expect(page.get_by_text("Your costliest was to")).to_be_attached()
    page.get_by_role("button", name="New game").tap()
    expect(page.locator(".who")).to_have_text("Offer from **order** 1 of 50")


def test_a_phone_goes_from_the_hotels_game_to_the_top_of_the_lesson_and_back(app, tab):
    page = tab(f"{app}/?s={to_link(BUSINESSES['Rooms in a hotel'])}", **PHONE)
    expect(page.locator(".groups span")).to_have_count(3)
    bands = page.locator(".strip rect").evaluate_all("all => all.map((each) => each.getBoundingClientRect())")
    assert len({round(band["height"]) for band in bands}) == 3
    for label in page.locator(".groups span").all():
        box = label.bounding_box()
        assert any(band["left"] - 1 <= box["x"] + box["width"] / 2 <= band["right"] + 1 for band in bands)
    page.get_by_role("button", name="Take").tap()
    page.get_by_role("button", name="Pass the rest").tap()
    expect(page.locator(".you .chip:not(.passed)")).to_have_count(1)
    settle(page)
    page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 9999)")
    page.get_by_role("button", name="See how they decide").dispatch_event("click")
    expect(page.get_by_role("heading", name="Where to draw the line")).to_be_in_viewport()
    settle(page)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
    page.get_by_role("combobox", name="Go to a step").tap()
    page.get_by_role("option", name="The game").tap()
    expect(page.get_by_role("button", name="Play again")).to_be_visible()
