"""The controls that the pages under Your data share, in the same places on each."""

import streamlit as st

from drama_core._utils.text import markdown
from drama_core.experiments.record import changes
from drama_core.experiments.record.entries import YourData
from drama_core.experiments.record.tables import ORDERS, Kind
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.io.places.zip_table import CREDIT
from pages.ui.controls import confirmation, upload, warehouses
from pages.ui.session import state


def _back_to_the_example() -> None:
    state.enter(changes.without_data)
    for kind in upload.FORMS:
        upload.dismiss(kind)


def essentials(shipping: Scenario | None, example: str | None) -> None:
    """The orders and warehouses. `example` describes the one on show, or is None for the visitor's own."""
    # One element whatever it holds, or the folds below it would close when it grows.
    with st.container():
        upload.inputs(ORDERS)
        if example is None:
            st.caption(f"This page shows your own **{markdown(state.space().own_name)}**.")
        else:
            st.caption(f"This page shows an example: {example}.")
        if state.space().data != YourData():
            meaning = "This clears all that you entered on the pages under Your data. Undo brings it back."
            st.button(
                "Back to the example",
                on_click=_back_to_the_example,
                type="tertiary",
                icon=":material/undo:",
                help=meaning,
            )
        if shipping is not None:
            warehouses.names(shipping)


def details(shipping: Scenario | None, unfolded: Kind | None = None) -> None:
    """What is folded away under the result."""
    if shipping is not None:
        warehouses.table(shipping)
    confirmation.confirmed(but=unfolded)
    st.caption(CREDIT)
