from pathlib import Path

import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from drama_core.experiments.record import changes
from drama_core.experiments.record.workspace import Workspace
from drama_core.plots import style
from pages.ui.session.state import Visit

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def validated_figures(monkeypatch):
    """The app skips Plotly's validation for speed; here every figure that a page draws gets it."""
    build = style.figure
    monkeypatch.setattr(style, "figure", lambda *a, **k: go.Figure(build(*a, **k).to_dict()))


@pytest.fixture
def visit():
    def open_page(name, scenario=None, session=(), **query):
        app = AppTest.from_file(str(ROOT / "pages" / f"{name}.py"), default_timeout=120)
        app.session_state["navigation_ready"] = True
        for key, value in dict(session).items():
            app.session_state[key] = value
        if scenario is not None:
            space = changes.opened(Workspace(), scenario)
            app.session_state["visit"] = Visit(space, family=scenario.family)
        app.query_params.update(query)
        assert not app.run().exception
        return app

    return open_page
