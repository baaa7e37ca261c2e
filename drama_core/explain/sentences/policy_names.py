"""Spells out the policies' abbreviations."""

from collections.abc import Iterable

from drama_core._utils.text import listing

FULL_NAMES = {
    "CE": "certainty equivalent",
    "CwG": "conservativeness with respect to gaps",
    "IRT": "infrequent re-solving with thresholding",
    "RAMS": "repeatedly act using multiple simulations",
}


def full_names(policies: Iterable[str]) -> str:
    """Say what each abbreviation in these policies' names stands for."""
    words = {word.strip(",") for name in policies for word in name.split()}
    used = [short for short in FULL_NAMES if short in words]
    if not used:
        return ""
    first, *others = used
    parts = [f"{first} stands for “{FULL_NAMES[first]}”"]
    parts += [f"{short} for “{FULL_NAMES[short]}”" for short in others]
    return f"{listing(parts)}."
