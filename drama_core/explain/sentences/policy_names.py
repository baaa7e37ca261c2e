"""What sentences call the policies."""

import re
from collections.abc import Iterable

_VARIANT = re.compile(r"(?<!Weighted )(?<!Learning )\b(CwG|RAMS)(?: \((?:practical|as published)\)|\s∞)?")

BEST = "Best possible"  # the results of the policy Optimal
FULL_NAMES = {
    "CE": "certainty equivalent",
    "CwG": "conservativeness with respect to gaps",
    "IRT": "infrequent re-solving with thresholding",
    "RAMS": "repeatedly act using multiple simulations",
}


def without_variants(sentence: str, on_screen: Iterable[str]) -> str:
    """Say CwG or RAMS wherever only one of its variants is among the labels `on_screen`."""
    families = [found[1] for label in set(on_screen) if (found := _VARIANT.match(label))]
    return _VARIANT.sub(lambda found: found[1] if families.count(found[1]) == 1 else found[0], sentence)
