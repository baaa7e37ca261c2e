"""Choosing, generating, uploading and editing a network."""

import streamlit as st

from drama_core.experiments.scenarios import network_editing as editing
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.products import Products
from drama_core.explain.sentences.network import resources_note
from drama_core.io.networks.reader import TEMPLATE, read_network
from drama_core.problems.network.airline import hub_and_spoke
from pages.ui.controls import choices
from pages.ui.controls.table_editor import editor
from pages.ui.layout.download_menu import table_button
from pages.ui.layout.file_boxes import file_box
from pages.ui.server.reading import reading
from pages.ui.session import state
from pages.ui.session.binding import attempt, bound, control, show_refusal

SPREADS = {
    "fixed": "Always its listed value",
    "uniform": "Anything from 50% to 150% of that value",
    "gapped": "Low or high, with a gap",
}


def choice() -> None:
    choices.preset(
        "Network",
        list(presets.NETWORKS),
        lambda name: state.replace(presets.network_scenario(name)),
        "Your own",
    )


def products_shown(source: Products) -> list[str]:
    kept = state.visit().kept
    shown = [name for name in kept.get("products shown", ()) if name in source.products]
    look = {"options": source.products, "max_selections": 6, "placeholder": "The busiest", "wrap": True}
    bound(
        st.multiselect,
        "Products shown",
        "products_shown",
        shown,
        lambda new: kept.update({"products shown": new}),
        **look,
    )
    return shown


def kinds_of_request(source: Products) -> None:
    control(
        st.radio,
        "What a product pays",
        "spread",
        source.spread,
        lambda s, new: s.with_source(spread=new),
        options=list(SPREADS),
        format_func=SPREADS.get,
    )
    control(
        st.toggle,
        "Each request uses 50% to 150% of the usual stock",
        "varied",
        source.varied_consumption,
        lambda s, new: s.with_source(varied_consumption=new),
    )


def generator() -> None:
    def generate() -> None:
        spokes, load, seed = (st.session_state[f"hub:{name}"] for name in ("spokes", "load", "seed"))
        source = Products.of(hub_and_spoke(spokes, 200, load, seed, named=True))
        name = f"A hub and {spokes} spokes, load {load:g}, layout {seed}"
        state.replace(presets.network_scenario(name, source).but(story=presets.AIRLINE))

    with st.container(border=True):
        st.markdown("Generate an airline with one hub.")
        st.slider("Cities around the hub", 2, 6, 3, key="hub:spokes")
        st.slider("Travellers for each seat", 0.8, 2.0, 1.2, 0.1, key="hub:load")
        st.number_input("Layout number", 0, 10**6, 0, key="hub:seed")
        st.button("Generate", on_click=attempt, args=("hub", generate))
        show_refusal("hub")


def upload() -> None:
    def read(name: str, content: bytes) -> None:
        with reading(len(content), content):
            source = Products.of(read_network(content), from_file=True)
        state.replace(presets.network_scenario(name, source))

    with st.expander("Upload a network"):
        file_box(
            "A table like the template, or an airline test file in Topaloglu's format.",
            "network_file",
            read,
            most=10,
        )
        table_button("Template (CSV)", lambda: TEMPLATE, "network-template")


def editors() -> None:
    st.markdown(
        "**Products** are what customers ask for. Each period brings at most one request.  \n"
        "Edit a cell, add a row, or select a row and press Delete."
    )
    editor(
        "products",
        editing.product_table(state.current()),
        lambda rows: state.adopt(editing.with_products(state.current(), rows)),
    )
    st.markdown(resources_note(state.current()))
    editor(
        "resources",
        editing.resource_table(state.current()),
        lambda rows: state.adopt(editing.with_resources(state.current(), rows)),
    )
