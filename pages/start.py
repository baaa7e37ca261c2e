from functools import partial
from typing import Any

import streamlit as st

from drama_core._utils.randomness import MAX_SEED
from drama_core.experiments.record import changes
from drama_core.explain import lesson
from drama_core.explain.games.take_or_pass import Game
from drama_core.explain.lesson_steps import BY_NUMBER, STEPS, Step
from drama_core.policies.cwg import RADIUS
from pages.ui.controls import choices
from pages.ui.layout import frame
from pages.ui.layout.navigation import TITLES, page
from pages.ui.server import compute
from pages.ui.session import address, state
from pages.ui.session.binding import bound
from pages.ui.views import game_view, lesson_views

THE_GAME = 0  # the step before the lesson
CONTENTS = {THE_GAME: "The game"} | {
    step.number: f"{place} · {step.title}" for place, step in enumerate(STEPS, 1)
}
ACTIONS = {
    "lesson": "See how they decide",
    "again": "Play again",
    "design": "Design your own →",
    "backtest": "Upload your orders →",
}

seed = frame.begin("DRAMA Explorer", "Which offers should you take?", named=False).seed
st.html(f"<style>{game_view.CSS}</style>")
yours = state.space().scenario("multisecretary", False)
step = BY_NUMBER.get(address.number("step", THE_GAME, 0, max(BY_NUMBER)))
deal = address.number("deal", 0, 0, MAX_SEED) if "deal" in address.view() else 0
game = Game.opening(yours, deal)


def turn(name: str, number: int) -> None:
    address.start_new_view()
    address.choose(name, number)


def front_door() -> None:
    action = game_view.alone(game, ACTIONS)
    if action in ("design", "backtest"):
        address.go_to(page(action))
    elif action:
        turn(*(("step", STEPS[0].number) if action == "lesson" else ("deal", deal + 1)))
        st.rerun()
    game_view.downloads(game_view.as_played(game))


def control(step: Step) -> tuple[float, bool]:
    """The step's setting, and whether CwG is the published one."""
    slider = st.container()
    published = lesson.shows_cwg(step) and choices.switch("Use CwG as published (Algorithm 1)", "published")
    label, labels = lesson.control_words(step, yours)
    look: dict[str, Any] = {"options": step.options, "format_func": labels.get}
    with slider:
        if published and step.control == "Radius":
            return st.select_slider(label, value=RADIUS.default, disabled=True, **look), published
        texts = {f"{each:g}": each for each in step.options}
        key = f"setting{step.number}"
        return choices.linked(st.select_slider, label, key, texts, step.default, **look), published


def teach(step: Step) -> None:
    place = STEPS.index(step)
    side, main = frame.workbench("steps", (1, 2.6))
    with side:
        st.subheader(f"{place + 1}/{len(STEPS)} · {step.title}", anchor=False)
        st.markdown(lesson.text_of(step, yours))
        scenario, setting = game.scenario, 0.0
        if step.control:
            setting, published = control(step)
            scenario = lesson.retold(compute.lesson_scenario(step, setting, seed), yours)
            scenario = lesson.with_published_cwg(scenario) if published else scenario
        with st.container(horizontal=True):
            st.button("Back", on_click=turn, args=("step", STEPS[place - 1].number if place else THE_GAME))
            if step != STEPS[-1]:
                st.button(
                    "Next", key="next", on_click=turn, args=("step", STEPS[place + 1].number), type="primary"
                )
            elif st.button("Now play it yourself", type="primary"):
                state.switch_to("multisecretary")
                address.go_to(page("play"))
            if step.picture in (*lesson.PATHS, "choices"):
                st.button("New offers", on_click=state.next_path)
        with frame.essentials():
            jump = partial(turn, "step")
            bound(
                st.selectbox,
                "Go to a step",
                "lesson:step",
                step.number,
                jump,
                options=list(CONTENTS),
                format_func=CONTENTS.get,
                label_visibility="collapsed" if frame.presenting() else "visible",
            )
        opening, look = f"Open this in {TITLES[step.page]}", ":material/arrow_forward:"
        if step.control and not frame.presenting() and st.button(opening, icon=look, type="tertiary"):
            state.enter(changes.with_design, scenario)
            state.switch_to(scenario.family)
            address.go_to(page(step.page))
    with main, frame.refusals():
        if step.control:
            lesson_views.PICTURES[step.picture](step, scenario, setting)
        else:
            game_view.thresholds(game_view.as_played(game))
        st.caption(lesson.CREDIT)


if step:
    teach(step)
else:
    with frame.refusals():
        front_door()
