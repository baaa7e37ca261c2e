"""The controls for how distance is measured."""

from collections.abc import Callable

import streamlit as st

from drama_core.io.fulfillment.distances import EARTH_RADIUS, METRICS
from pages.ui.session.binding import bound


def distance_controls(metric: str, unit: str, change: Callable[..., None]) -> None:
    bound(
        st.radio,
        "Unit",
        "unit",
        unit,
        lambda new: change(unit=new),
        options=list(EARTH_RADIUS),
        horizontal=True,
    )
    bound(
        st.radio,
        "Measured as",
        "metric",
        metric,
        lambda new: change(metric=new),
        options=METRICS,
        format_func={"great-circle": "A straight line", "manhattan": "North–south, then east–west"}.get,
        help="Also known as great-circle and Manhattan distance.",
    )
