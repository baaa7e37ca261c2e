import json
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

import drama_core as dc
from benchmarks.harness import answered, settle
from drama_core.experiments.scenarios.presets import DEFAULT
from drama_core.explain.games.draw_a_policy import LEADS
from tests.browser.menus import go_to
from tests.browser.touch import PHONE, swipe

REQUESTS, STOCK = 20, 10


def play(page, choices, first=1):
    for turn, take in enumerate(choices, first):
        expect(page.get_by_text(f"Traveller {turn} of {REQUESTS}")).to_be_visible()
        if turn % 5 == 1:
            page.get_by_role("button", name="Take" if take else "Pass").click()
        else:
            page.keyboard.press("y" if take else "n")


def record(page):
    """Reloads the page, and collects all that the server sends it from then on."""
    frames = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame)))
    page.reload()
    return frames


def values_sent(frames):
    texts = [frame.decode(errors="ignore") for frame in frames]
    starts = [(text, text.find('{"total"')) for text in texts]
    screens = [json.JSONDecoder().raw_decode(text, start)[0] for text, start in starts if start >= 0]
    return max((screen["values"] for screen in screens), key=len)


def centre(handle):
    # Each answer draws a new knob, so it is found and measured in one step.
    box = handle.evaluate("handle => handle.querySelector('.knob').getBoundingClientRect().toJSON()")
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def regret_drawn(page):
    """The exact regret of the curve on the screen, from its handles alone."""
    sliders = page.locator(".drawing").get_by_role("slider").all()
    points = dict(zip(LEADS, (float(each.get_attribute("aria-valuenow")) for each in sliders), strict=True))
    return f"${dc.regret(DEFAULT.problem(), dc.ThresholdCurve(points)).mean:,.0f}"


def draw_alone(page):
    results = page.locator(".drawing").get_by_role("status")
    handle = page.get_by_role("slider", name="Just behind even pace")
    expect(handle).to_be_visible()
    start = regret_drawn(page)
    expect(results).to_contain_text(f"regret is {start}")
    x, y = centre(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + 100, steps=5)
    held = regret_drawn(page)
    assert held < start
    expect(results).to_contain_text(f"regret is {held}")  # while the button is still down
    with answered(page):
        page.mouse.up()
    page.get_by_role("button", name="Run it in Sample path").click()
    expect(page.locator(".js-plotly-plot")).to_contain_text("Your curve")
    settle(page)
    page.go_back()
    expect(results).to_contain_text(f"regret is {held}")
    settle(page)


def draw_together(lecturer, by_touch, by_keys):
    swipe(by_touch, *centre(by_touch.get_by_role("slider", name="Just behind even pace")), down=40)
    swipe(by_touch, *centre(by_touch.get_by_role("slider", name="Just ahead of even pace")), down=-40)
    by_keys.get_by_role("slider", name="Just ahead of even pace").press("PageDown")
    best, worst = regret_drawn(by_touch), regret_drawn(by_keys)
    for player in (by_touch, by_keys):
        player.get_by_role("button", name="Submit this curve").click()
        expect(player.get_by_role("button", name="Submitted")).to_be_in_viewport(ratio=1)
    by_keys.reload()
    expect(by_keys.locator(".sentence")).to_contain_text(f"regret is {worst}")
    expect(lecturer.locator(".room-count")).to_have_text("2 of 3 finished")
    lecturer.get_by_role("button", name="Reveal").click()
    expect(lecturer.get_by_text(f"The best curve has a regret of {best}")).to_be_visible()
    expect(lecturer.locator(".js-plotly-plot .bartext")).to_have_text([best, worst])
    expect(by_touch.locator(".sentence")).to_contain_text("number 1 of 2")
    # The picture grows as the button goes, and the curve's untouched end must stay on CE's.
    end_of = "(name) => [...svg.querySelector(name).points].at(-1).y"
    ends_meet = f"(svg) => ['.curve', '.ce'].map({end_of}).reduce((mine, ce) => Math.abs(mine - ce)) < 1"
    by_touch.wait_for_function(ends_meet, arg=by_touch.locator(".drawing svg").element_handle())
    expect(by_keys.locator(".sentence")).to_contain_text(f"number 2 of 2, with a regret of {worst}")


def test_a_class_joins_by_phone_and_plays_both_games(app, tab):
    lecturer = tab(app)
    go_to(lecturer, "Games")
    with answered(lecturer):
        lecturer.get_by_role("slider", name="Travellers").press("Home")
    lecturer.get_by_role("button", name="Open a room").click()
    link = lecturer.locator(".room-link").inner_text()
    assert list(parse_qs(urlsplit(link).query)) == ["room"]
    expect(lecturer.get_by_text("Phones cannot reach this link")).to_be_visible()
    expect(lecturer.get_by_role("button", name="Reveal")).to_be_disabled()
    secret = lecturer.evaluate("localStorage.getItem('drama-room-key')")
    assert secret not in lecturer.url + lecturer.content()

    # The third copies the projector's address bar, and is a player all the same.
    eager, patient, slow = players = [tab(link, **PHONE), tab(link), tab(lecturer.url)]
    count = lecturer.locator(".room-count")
    expect(count).to_have_text("0 of 3 finished")
    for player in players:
        expect(player.get_by_text(f"Traveller 1 of {REQUESTS}")).to_be_visible()
        expect(player.get_by_role("button", name="Reveal").or_(player.get_by_text("Share"))).to_have_count(0)
        assert player.url == link
    assert len({player.locator(".offer").inner_text() for player in players}) == 1

    play(eager, [True] * 3)
    expect(eager.get_by_text("Traveller 4 of")).to_be_visible()
    before = eager.locator(".offer").text_content()
    frames = record(eager)
    expect(eager.locator(".offer")).to_have_text(before)
    play(eager, [True] * (STOCK - 3), first=4)
    expect(count).to_have_text("1 of 3 finished")
    play(patient, [False, True] * STOCK)
    play(slow, [True])
    lecturer.reload()
    expect(count).to_have_text("2 of 3 finished")
    early = list(frames)

    lecturer.get_by_role("button", name="Reveal").click()
    expect(lecturer.get_by_text("Of 2 players")).to_contain_text("Another 1 did not finish")
    expect(lecturer.locator(".shared")).to_have_text(["50", "100"] * 5 + ["0", "50"] * 5)
    expect(lecturer.locator(".line .player")).to_have_count(2)
    expect(eager.locator(".rows")).to_contain_text("Hindsight")
    values = values_sent(frames)
    assert len(values) == REQUESTS
    assert values_sent(early) == values[:STOCK]
    assert [b'"taken": [' in b"".join(each) for each in (early, frames)] == [False, True]
    expect(eager.get_by_role("heading", name=f"You earned ${sum(values[:STOCK]):,.0f}.")).to_be_visible()
    best = sum(sorted(values)[-STOCK:])
    expect(lecturer.get_by_text("The room earned")).to_contain_text(f"could have earned ${best:,.0f}")
    slow.keyboard.press("y")
    expect(slow.get_by_text("It ended before you finished")).to_be_visible()

    lecturer.get_by_role("button", name="Present").click()
    expect(lecturer.get_by_role("button", name="Leave")).to_be_visible()
    expect(lecturer.get_by_role("button", name="Change the game")).to_be_in_viewport(ratio=1)
    with answered(lecturer):
        lecturer.get_by_role("button", name="Leave").click()
    lecturer.get_by_role("button", name="New round").click()
    for player in players:
        expect(player.get_by_text("Round 2.")).to_be_visible()
        expect(player.get_by_text(f"Traveller 1 of {REQUESTS}")).to_be_visible()
    expect(count).to_have_text("0 of 3 finished")
    settle(lecturer)

    lecturer.get_by_role("button", name="Change the game").click()
    lecturer.get_by_text("Draw a policy").click()
    draw_alone(lecturer)
    lecturer.get_by_role("button", name="Play this in your room").click()
    for player in players:
        expect(player.get_by_text("Round 3.")).to_be_visible()
        expect(player.get_by_role("slider")).to_have_count(len(LEADS))
    draw_together(lecturer, eager, patient)
    expect(slow.get_by_text("The round ended before you submitted")).to_be_visible()

    lecturer.get_by_role("button", name="Change the game").click()
    lecturer.get_by_role("button", name="Back to your room").click()
    expect(lecturer.get_by_text("Of 2 curves")).to_be_visible()
    settle(lecturer)
    lecturer.get_by_role("button", name="Close the room").click()
    lecturer.get_by_role("button", name="Close it for everyone").click()
    expect(lecturer.get_by_role("button", name="Open a room")).to_be_visible()
    expect(eager.get_by_text("This room has closed")).to_be_visible()
