"""Reads the figures on a page that AppTest has run."""

import json


def figures(app):
    """Each figure's data and layout, as JSON."""
    components = [each.proto for each in app.get("bidi_component")]
    found = [json.loads(each.json)["spec"] for each in components if each.component_name == "drama_figure"]
    return found + [each.json for each in components if each.component_name == "drama_design"]
