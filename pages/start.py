from typing import Any

import streamlit as st

from drama_core.experiments.record import changes
from drama_core.experiments.scenarios.presets import DEFAULT
from drama_core.explain import lesson
from drama_core.policies.cwg import RADIUS
from pages.ui.controls import choices
from pages.ui.layout import frame
from pages.ui.layout.navigation import TITLES, page
from pages.ui.server import compute
from pages.ui.session import address, state
from pages.ui.views import lesson_views

seed = frame.begin("DRAMA Explorer", "Which requests should get your limited stock?", named=False).seed
last = len(lesson.STEPS) - 1
step = lesson.BY_NUMBER[address.number("step", 0, 0, last)]
place = lesson.STEPS.index(step)
side, main = frame.workbench("steps", (1, 2.6))


def turn(to: int) -> None:
    address.start_new_view()
    address.choose("step", lesson.STEPS[to].number)


with side:
    st.subheader(f"{place}/{last} · {step.title}" if place else step.title, anchor=False)
    st.markdown(step.text)
    slider = st.container()
    published = lesson.shows_cwg(step) and choices.switch("Use CwG as published (Algorithm 1)", "published")
    steps: dict[str, Any] = {"options": step.options, "format_func": "{:,g}".format}
    with slider:
        if published and step.control == "Radius":
            setting = st.select_slider(step.control, value=RADIUS.default, disabled=True, **steps)
        else:
            texts = {f"{each:,g}": each for each in step.options}
            setting = choices.linked(
                st.select_slider, step.control, f"setting{step.number}", texts, step.default, **steps
            )
    scenario = compute.lesson_scenario(step, setting, seed)
    if published:
        scenario = lesson.with_published_cwg(scenario)
    with st.container(horizontal=True):
        if place:
            st.button("Back", on_click=turn, args=(place - 1,))
        if place < last:
            label = "Next" if place else "Start the lesson"
            st.button(label, key="next", on_click=turn, args=(place + 1,), type="primary")
        elif st.button("Now play it yourself", type="primary"):
            state.enter(changes.with_design, DEFAULT.but(seed=seed))
            address.go_to(page("play"))
        if step.picture in (*lesson.PATHS, "choices"):
            st.button("New path", on_click=state.next_path)
    opening = f"Open this in {TITLES[step.page]}"
    if not frame.presenting() and st.button(opening, icon=":material/arrow_forward:", type="tertiary"):
        state.enter(changes.with_design, scenario)
        state.switch_to(scenario.family)
        address.go_to(page(step.page))
    if not place and not frame.presenting():
        st.page_link(page("backtest"), label="Try it on your own orders", icon=":material/upload:")

with main, frame.refusals():
    lesson_views.PICTURES[step.picture](step, scenario, setting)
    st.caption(lesson.CREDIT)
