"""Finds the copy of Plotly that Streamlit serves, so that figures need no network and no second copy."""

from functools import cache
from pathlib import Path

import streamlit


@cache
def plotly_script() -> str:
    """Its file name, beside Streamlit's main script. Importing it in the browser sets `window.Plotly`."""
    (script,) = (Path(streamlit.__file__).parent / "static" / "static" / "js").glob("PlotlyChart.*.js")
    return script.name
