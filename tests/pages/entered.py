"""Looks into a page's record, and works its Share menu."""


def space_of(app):
    return app.session_state["visit"].space


def scenario_of(app):
    visit = app.session_state["visit"]
    return visit.space.scenario(visit.family, visit.supposing)


def with_share_menu(app):
    """The test runner closes the menu again after each run."""
    count = app.session_state["share_menu:count"] if "share_menu:count" in app.session_state else 0  # noqa: SIM401
    app.session_state[f"share_menu:{count}"] = True
    return app


def open_file(app, content, name="scenario.json"):
    (box,) = [
        each for each in with_share_menu(app).run().file_uploader if each.key.startswith("scenario_file")
    ]
    with_share_menu(app)
    assert not box.set_value((name, content, "application/json")).run().exception
    return app
