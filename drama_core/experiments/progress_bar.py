"""The bar that a notebook or terminal shows during long work. The app has its own, and never calls this."""

from tqdm import tqdm

DELAY = 2.0  # seconds; quicker work shows nothing


def progress_bar(steps: int, title: str = "") -> tqdm:
    # Steps differ in length by orders of magnitude, so no time left is promised.
    layout = "{desc} {percentage:3.0f}%|{bar:30}| {elapsed}"
    return tqdm(total=steps, desc=title, delay=DELAY, leave=False, miniters=1, bar_format=layout)
