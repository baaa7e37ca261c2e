"""Spells out the policies' abbreviations."""

FULL_NAMES = {
    "CE": "certainty equivalent",
    "CwG": "conservativeness with respect to gaps",
    "IRT": "infrequent re-solving with thresholding",
    "RAMS": "repeatedly act using multiple simulations",
}
