"""The controls of the Backtest page."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from drama_core._utils.text import markdown
from drama_core.experiments.backtest.settings import PRESETS, warehouse_table, warehouses_from
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.distances import EARTH_RADIUS
from drama_core.io.fulfillment.warehouse import find_place
from drama_core.io.rates import band_table, bands_from, rates_with_report
from drama_core.io.warehouses import read_warehouses
from pages.ui.controls import upload
from pages.ui.controls.table_editor import editor
from pages.ui.layout.file_boxes import file_box
from pages.ui.server.reading import reading
from pages.ui.session import backtest as session
from pages.ui.session import last_upload
from pages.ui.session.binding import bound, show_refusal

SMALL_FILE = 2  # megabytes


def _setting(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    value = getattr(session.settings(), name)
    bound(widget, label, f"backtest:{name}", value, lambda new: session.change(**{name: new}), **options)


def _cost(widget: Callable[..., Any], label: str, name: str, **options: Any) -> None:
    value = getattr(session.costs(), name)
    bound(
        widget, label, f"backtest:{name}", value, lambda new: session.change_costs(**{name: new}), **options
    )


def use_upload(name: str, demand: Demand) -> None:
    last = last_upload.last()
    assert last is not None
    session.use_upload(
        session.OrderLog(name, demand, tuple(file for file, _ in last.sizes), dict(last.choices))
    )


def log(questions: DeltaGenerator) -> None:
    upload.upload_and_ask(use_upload, session.log().demand, questions)
    _offer_last_upload()
    if session.log().uploaded:
        st.button("Back to the example", on_click=_back_to_example, type="tertiary")


def _back_to_example() -> None:
    session.use_example()
    last_upload.set_aside(use_upload)


def _offer_last_upload() -> None:
    """One that was made on Demand or set aside here. Only its file is kept, so it is read again."""
    last, in_use = last_upload.last(), session.log()
    if last is None or last.content is None or "date" not in last.taken:
        return
    if (last.name, last.choices) != (in_use.name, in_use.reading) or not last_upload.read_for(use_upload):
        arguments: tuple[Any, ...] = use_upload, last, {}, "backtest:last"
        st.button(f"Use {markdown(last.name)}", on_click=upload.read_again, args=arguments, type="primary")
    show_refusal("backtest:last")


def costs() -> None:
    _cost(st.selectbox, "Costs", "kind", options=[session.DISTANCE, session.PRICES, session.BANDS])
    units: dict[str, Any] = {"options": list(EARTH_RADIUS), "horizontal": True}
    _setting(st.radio, "Distances in", "unit", label_visibility="collapsed", **units)
    unit = session.settings().unit
    if session.costs().kind == session.PRICES:
        left, right = st.columns(2, wrap=False)
        with left:
            _cost(st.number_input, "Per unit", "per_unit", step=0.5)
        with right:
            _cost(st.number_input, f"Per {unit.removesuffix('s')}", "per_distance", step=0.001, format="%g")
        st.caption("For each unit shipped, in your own currency.")
    elif session.costs().kind == session.BANDS:
        _rate_table(unit)


def _rate_table(unit: str) -> None:
    def read(name: str, content: bytes) -> None:
        with reading(content):
            bands, stated_unit, _ = rates_with_report(content)
        session.change_costs(bands=bands)
        session.change(unit=stated_unit or unit)

    editor(
        "backtest:bands",
        band_table(session.costs().bands),
        lambda rows: session.change_costs(bands=bands_from(rows)),
        column_config={"Up to": f"Up to ({unit})"},
        placeholder="any",
    )
    st.caption("A unit's price, in your own currency. Anything further pays the last.")
    shape = "A row a band, with the columns “up to” and “price”."
    file_box("Or upload the rates", "backtest:rates", read, SMALL_FILE, help=shape)


def warehouse_preset() -> None:
    sites = session.settings().warehouses
    bound(
        st.selectbox,
        "Warehouses",
        "backtest:preset",
        next((name for name, preset in PRESETS.items() if preset == sites), None),
        lambda name: session.place(PRESETS[name]) if name else None,
        options=list(PRESETS),
        placeholder="Three stand-ins" if session.has_stand_ins() else f"Your own {len(sites)}",
        help="Edit them, or upload your own, under the result.",
    )
    if session.has_stand_ins():
        st.caption("The preset did not suit your orders, so these are made up. Enter yours below the result.")


def warehouses() -> None:
    def add(query: str) -> None:
        if query.strip():
            session.place((*session.settings().warehouses, find_place(query, session.log().demand)))

    def read(name: str, content: bytes) -> None:
        with reading(content):
            session.place(tuple(read_warehouses(content)))

    table, more = st.columns([3, 2])
    with table:
        editor(
            "backtest:warehouses",
            warehouse_table(session.settings().warehouses),
            lambda rows: session.place(warehouses_from(rows)),
        )
        st.caption(
            "Each cycle's stock is split in the proportions of Stock, or by nearest past demand if that is "
            "all 0. To remove a warehouse, select its row and press Delete."
        )
    with more:
        ways = "A city, a ZIP code, or latitude, longitude."
        bound(st.text_input, "Add a warehouse", "backtest:site", "", add, placeholder="Denver, CO", help=ways)
        shape = "A row a warehouse: its name, its place and, if you like, its stock."
        file_box("Or upload them all", "backtest:sites", read, SMALL_FILE, help=shape)
