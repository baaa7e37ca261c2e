"""DRAMA Explorer. Start it with `make run` or `drama`; a host runs `streamlit run app.py`."""

from pages.ui.server.updates import notice_of_updates

with notice_of_updates():
    from pages.ui.layout.navigation import navigate
    from pages.ui.server.scheduler import scheduled

    page = navigate()
    with scheduled():
        page.run()
