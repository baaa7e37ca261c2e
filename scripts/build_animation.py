"""Record the README's animation from the running app. Run `make animation`; it needs Chromium."""

import io

from PIL import Image

from benchmarks import harness

OUTPUT = harness.ROOT / "docs" / "sample-path.gif"
LAST_FRAME_MILLISECONDS = 3500

if __name__ == "__main__":
    frames = []
    with harness.server() as server, harness.browser() as browser:
        page = harness.new_page(browser, 1180, 640)
        page.goto(server.url)
        harness.settle(page)
        page.wait_for_selector(".drama-dots")
        scrub = page.get_by_label("Position on the path")
        last = int(scrub.get_attribute("max") or 0)
        for stop in [last, *range(1, last, 2)]:
            scrub.fill(str(stop))
            picture = page.locator(".st-key-path .js-plotly-plot").screenshot()
            frames.append(Image.open(io.BytesIO(picture)).convert("RGB"))
    palette = frames[0].quantize(48)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [LAST_FRAME_MILLISECONDS] + [130] * len(rest)
    first.save(OUTPUT, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)
