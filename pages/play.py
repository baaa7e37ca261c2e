import streamlit as st

from drama_core.experiments.code import runs_code
from drama_core.experiments.tables import steps_table
from drama_core.multisecretary.problem import Multisecretary
from drama_core.plots.choices import game_figure, review_figure
from drama_core.support.text import amount
from drama_core.teaching import game as rules
from pages.ui.controls import policies
from pages.ui.layout import charts, frame
from pages.ui.layout.export import export
from pages.ui.serving import work
from pages.ui.session import address, state
from pages.ui.session.binding import field

scenario = frame.begin(
    "Play",
    "Fill your places with the best candidates, one final decision at a time. Can you beat the policies?",
    "multisecretary",
)
side, main = frame.workbench()

with side:
    st.markdown(
        "Candidates come one at a time. Accept or reject each for good, and collect as much value as your "
        "places allow. The grey shape at the right shows which values are likely."
    )
    address.number("candidates", 30, 20, 50)
    candidates = st.slider("Candidates", 20, 50, key="candidates")
    field(
        st.number_input,
        "Seed",
        "seed",
        step=1,
        help="Everyone with this page's link gets the same candidates.",
    )
    policies.picker()

fresh = rules.Game.start(scenario, candidates)
kept = st.session_state.get("game", fresh)
game = st.session_state["game"] = rules.Game(
    fresh.scenario, kept.choices if kept.same_candidates(fresh) else ()
)
values, title, unit = scenario.problem_as(Multisecretary).values, scenario.source.value_title, scenario.unit


def decide(accept: bool) -> None:
    st.session_state["game"] = st.session_state["game"].decide(accept)


with main, frame.refusals():
    if not game.over:
        with st.container(horizontal=True, gap="medium"):
            st.metric(
                f"Candidate {len(game.seen)} of {candidates} is worth", amount(game.seen[-1], unit), width=230
            )
            st.metric("Places left", game.places_left, width="content")
            st.metric("Still to come", game.candidates_left - 1, width="content")
            st.metric("Your score", amount(game.score, unit), width="content")
        with st.container(horizontal=True):
            st.button("Accept", on_click=decide, args=(True,), type="primary", shortcut="Y", width=150)
            st.button("Reject", on_click=decide, args=(False,), shortcut="N", width=150)
        charts.chart(
            game_figure(values, game.seen, game.choices, candidates, title), "game", "The candidates so far"
        )
    else:
        with work.path_job(game.scenario):
            runs = game.results()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{rules.verdict(runs, unit)}**", width="stretch")
            st.button("New game", on_click=state.next_path, type="primary")
        figure = review_figure(values, runs[rules.YOU], title)
        charts.chart(figure, "review", "Your choices against hindsight's")
        left, right = st.columns(2)
        frame.table(rules.score_table(runs, unit), left)
        if len(mistakes := rules.mistakes(runs[rules.YOU], unit)):
            frame.table(mistakes.head(4) if frame.presenting() else mistakes, right)
        frame.end_of_slide()
        st.caption(
            "A decision's cost is how much it lowered the best score still within reach. "
            "The costs add up to your regret. One game is mostly luck."
        )
        policies.glossary(list(scenario.policies))
        export("game", lambda: steps_table(runs), [figure], lambda: runs_code(game.scenario, rules.GAME_PATH))
