import pytest
from streamlit.testing.v1 import AppTest

from drama_core.experiments.record import changes
from drama_core.experiments.record.workspace import Workspace
from drama_core.experiments.scenarios import presets
from pages.ui.session.state import Visit
from tests.pages.entered import scenario_of


def scenario_box():
    from pages.ui.controls import choices

    choices.scenario()


def upload_box():
    from pages.ui.layout.file_boxes import file_box

    file_box("A file", "file", lambda name, content: None, 10)


@pytest.mark.parametrize("twin", ["matching", "network"])
def test_scenarios_of_one_name_can_be_told_apart(twin):
    app = AppTest.from_function(scenario_box, default_timeout=180)
    space = changes.opened(Workspace(), presets.DEFAULT.but(name="orders.csv"))
    app.session_state["visit"] = Visit(
        changes.opened(space, presets.default_for(twin).but(name="orders.csv"))
    )
    labels = app.run().selectbox[0].options
    assert len(set(labels)) == 3 and labels[0] == "One resource: orders.csv"
    for family in (twin, "multisecretary"):
        app.selectbox[0].set_value(family).run()
        assert scenario_of(app).family == family


@pytest.mark.parametrize("secret", ["lots", 0, 2.5, "inf", True])
def test_an_unreadable_upload_limit_closes_the_box_and_says_why(secret):
    app = AppTest.from_function(upload_box, default_timeout=180)
    app.secrets["STREAMLIT_SERVER_MAX_UPLOAD_SIZE"] = secret
    assert "whole number of megabytes" in app.run().error[0].value
    assert not app.file_uploader
