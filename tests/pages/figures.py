"""Reads the figures on a page that AppTest has run."""

import json

DRAWN_BY_HAND = ("drama_design", "drama_game")


def figures(app):
    """Each figure's data and layout, as JSON."""
    components = [each.proto for each in app.get("bidi_component")]
    found = [json.loads(each.json)["spec"] for each in components if each.component_name == "drama_figure"]
    return found + [each.json for each in components if each.component_name in DRAWN_BY_HAND]
