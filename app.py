"""DRAMA Explorer. Start it with `streamlit run app.py`."""

from pages.ui.navigation import navigate

navigate().run()
