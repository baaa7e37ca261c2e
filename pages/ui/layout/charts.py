"""Shows figures. A page's main one is on a slide: one sentence, then a stage that follows the window."""

from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, NamedTuple

import plotly.graph_objects as go
import streamlit as st

from drama_core._utils.story import NEUTRAL, Story
from drama_core._utils.text import without_markdown
from drama_core.plots.output import as_json, on_screen
from drama_core.policies.catalogue import card_for
from pages.ui.browser.component import mount
from pages.ui.server.streamlit_internals.bundled_plotly import plotly_script
from pages.ui.session.address import presenting

HEADING = "figures:heading"
CLICK = "figures:click"
REGRET = "**Regret** is what a policy loses against **hindsight**, which sees every request in advance."


class Click(NamedTuple):
    """On a figure whose `layout.meta.clicks` is `figure`, in the units of the panel's axes."""

    figure: str
    panel: str
    x: float
    y: float


@dataclass
class Heading:
    """What a saved figure says above itself: the page's answer, and what it is about. Both are plain text."""

    title: str = ""
    about: str = ""


@dataclass
class Answer:
    """The place of the page's sentence."""

    place: Any
    heading: Heading

    def markdown(self, sentence: str) -> None:
        self.place.markdown(sentence)
        self.heading.title = without_markdown(sentence)


def heading() -> Heading:
    return st.session_state.setdefault(HEADING, Heading())


def watch(about: str = "") -> None:
    """Once a page, before any figure. `about` goes on its saved figures."""
    st.session_state[HEADING] = Heading(about=about)
    mount("figures", "figures", {"narrow": narrow()}, on_narrow_change=lambda: None)


def narrow() -> bool:
    """Whether the window is a phone's. Until the browser has said, its name is the best guess."""
    said = (st.session_state.get("figures") or {}).get("narrow")
    if said is not None:
        st.session_state["figures:narrow"] = bool(said)
    return st.session_state.get("figures:narrow", "Mobi" in st.context.headers.get("User-Agent", ""))


def clicked(figure: str) -> Click | None:
    """The click that caused this run, if it was on that figure. It is reported once."""
    click = st.session_state.get(CLICK)
    if not isinstance(click, dict) or click.get("figure") != figure:
        return None
    del st.session_state[CLICK]
    place = click.get("x"), click.get("y")
    if not all(isinstance(each, int | float) and abs(each) < 1e300 for each in place):
        return None
    return Click(figure, str(click.get("panel")), click["x"], click["y"])


def slide() -> Any:
    """A container as high as the window allows. Put in it an `answer`, a `stage` and perhaps a player."""
    return st.container(key="slide")


def under_figure() -> Any:
    """A container that fades while the browser has moved the figure on from the server's numbers."""
    return st.container(key="under_figure")


def answer(sentence: str = "", lines: int = 1) -> Answer:
    """One plain sentence. The place is returned, so that it can be filled or corrected later.

    Room is kept for `lines`, so that the figure is not resized when it comes.
    """
    place = Answer(st.container(key="answer").container(key=f"lines_{lines}").empty(), heading())
    if sentence:
        place.markdown(sentence)
    return place


def empty_stage(key: str, where: Any = st) -> Any:
    return where.container(key=f"stage_{key}")


def stage(figure: go.Figure, key: str, description: str, where: Any = st) -> None:
    """A figure that takes the rest of the slide."""
    chart(figure, key, description, empty_stage(key, where), height="stretch")


def chart(figure: go.Figure, key: str, description: str, where: Any = None, height: str = "") -> None:
    """A figure of its own height, or with "stretch" of its container's. It is redrawn in place."""
    shown = on_screen(figure, large=presenting(), narrow=narrow())
    data = {"spec": as_json(shown), "name": key, "description": description, "plotly": plotly_script()}
    widget = f"figure:{key}"

    def keep_click() -> None:
        st.session_state[CLICK] = st.session_state[widget].get("click")

    size = height or shown["layout"]["height"]
    with where or nullcontext():
        mount("figure", widget, data, isolated=False, height=size, on_click_change=keep_click)


def method(text: str, policies: list[str] | tuple[str, ...] = (), words: Story = NEUTRAL) -> None:
    """How to read the figure, and what its words mean, a click away. It is retold in `words`."""
    stock = "" if words.stock == NEUTRAL.stock else f" The **stock** is your {words.md.items}."
    meanings = [f"- **{name}.** {card.meaning}" for name in policies if (card := card_for(name))]
    with st.expander("How to read this", icon=":material/help:"):
        before, after = words.md.retold(f"{text}\n\n{REGRET}"), words.md.retold("\n".join(meanings))
        st.markdown(f"{before}{stock}\n\n{after}")
