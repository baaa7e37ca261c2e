"""DRAMA Explorer. Start it with `make run` or `drama`; a host runs `streamlit run app.py`."""

from pages.ui.layout.navigation import navigate

navigate().run()
