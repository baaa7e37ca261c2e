import json
from urllib.parse import parse_qs, urlsplit

import segno
from playwright.sync_api import expect

from benchmarks.harness import settle

REQUESTS, STOCK = 20, 10
SHARES = "() => document.querySelector('.js-plotly-plot')?.data?.find(trace => trace.name === 'shares')?.y"


def play(page, choices, first=1):
    for turn, take in enumerate(choices, first):
        expect(page.get_by_text(f"Request {turn} of {REQUESTS}")).to_be_visible()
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
    starts = [(text, text.find('{"round"')) for text in texts]
    screens = [json.JSONDecoder().raw_decode(text, start)[0] for text, start in starts if start >= 0]
    return max((screen["values"] for screen in screens), key=len)


def test_a_lecturer_and_three_players(app, tab):
    lecturer = tab(f"{app}/play?candidates={REQUESTS}")
    lecturer.get_by_role("button", name="Open a room").click()
    link = lecturer.locator(".room-link").inner_text()
    assert list(parse_qs(urlsplit(link).query)) == ["room"]
    drawn = lecturer.get_by_alt_text("QR code").get_attribute("src")
    assert drawn == segno.make_qr(link, error="m").png_data_uri(scale=8)
    expect(lecturer.get_by_text("Phones cannot reach this link")).to_be_visible()
    expect(lecturer.get_by_role("button", name="Reveal")).to_be_disabled()
    secret = lecturer.evaluate("localStorage.getItem('drama-room-key')")
    assert secret not in lecturer.url + lecturer.content()

    # The third copies the projector's address bar, and is a player all the same.
    eager, patient, slow = players = [tab(link), tab(link), tab(lecturer.url)]
    eager.set_viewport_size({"width": 390, "height": 844})
    count = lecturer.locator(".room-count")
    expect(count).to_have_text("0 of 3 finished")
    for player in players:
        expect(player.get_by_text(f"Request 1 of {REQUESTS}")).to_be_visible()
        expect(player.get_by_role("button", name="Reveal").or_(player.get_by_text("Share"))).to_have_count(0)
        assert player.url == link
    assert len({player.locator(".sentence").inner_text() for player in players}) == 1

    play(eager, [True] * 3)
    expect(eager.get_by_text("Request 4 of")).to_be_visible()
    before = eager.locator(".sentence").inner_text()
    frames = record(eager)
    expect(eager.locator(".sentence")).to_have_text(before)
    play(eager, [True] * (STOCK - 3), first=4)
    expect(count).to_have_text("1 of 3 finished")
    play(patient, [False, True] * STOCK)
    play(slow, [True])
    lecturer.reload()
    expect(count).to_have_text("2 of 3 finished")
    early = list(frames)

    lecturer.get_by_role("button", name="Reveal").click()
    expect(lecturer.get_by_text("Of 2 players")).to_contain_text("Another 1 did not finish")
    lecturer.wait_for_function(SHARES)
    assert lecturer.evaluate(f"[...dramaNumbers(({SHARES})())]") == [0.5, 1] * 5 + [0, 0.5] * 5
    expect(eager.locator(".scores")).to_contain_text("Hindsight")
    values = values_sent(frames)
    assert len(values) == REQUESTS
    assert values_sent(early) == values[:STOCK]
    assert not any(repr(value).encode() in b"".join(early) for value in values[STOCK:])
    expect(eager.locator(".sentence")).to_contain_text(f"You scored {sum(values[:STOCK]):.2f}")
    best = f"{sum(sorted(values)[-STOCK:]):.2f}"
    expect(lecturer.get_by_text("Of 2 players")).to_contain_text(f"best possible was {best}")
    slow.keyboard.press("y")
    expect(slow.get_by_text("The round ended before you finished")).to_be_visible()
    patient.get_by_role("button", name="Review your game").click()
    expect(patient.get_by_role("cell", name="Hindsight", exact=True)).to_be_visible()

    lecturer.get_by_role("button", name="New round").click()
    for player in players:
        expect(player.get_by_text("Round 2.")).to_be_visible()
        expect(player.get_by_text(f"Request 1 of {REQUESTS}")).to_be_visible()
    expect(count).to_have_text("0 of 3 finished")
    settle(lecturer)
    lecturer.get_by_role("button", name="Close the room").click()
    lecturer.get_by_role("button", name="Close it for everyone").click()
    expect(lecturer.get_by_role("button", name="Open a room")).to_be_visible()
    eager.keyboard.press("y")
    expect(eager.get_by_text("This room has closed")).to_be_visible()
