"""A finger on a phone's screen."""

PHONE = {"width": 390, "height": 720, "has_touch": True}
STEPS = 8


def swipe(page, x, y, across=0, down=0):
    screen = page.context.new_cdp_session(page)
    moves = [("Move", step / STEPS) for step in range(1, STEPS + 1)]
    for kind, done in [("Start", 0), *moves]:
        point = {"x": x + done * across, "y": y + done * down}
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [point]})
    # A finger that rests before it lifts does not fling, which would swallow the next tap.
    page.wait_for_timeout(120)
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    screen.detach()
