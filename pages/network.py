import streamlit as st

from drama_core.captions.network import busiest_products, with_product_names
from drama_core.captions.paths import path_verdict
from drama_core.experiments.tables import steps_table
from drama_core.plots.network import capacity_figure, thresholds_figure
from drama_core.plots.playback import playback
from drama_core.plots.timeline import Timeline
from drama_core.scenarios.code import runs_code
from drama_core.scenarios.products import Products
from pages.ui import controls, frame, networks, work
from pages.ui.binding import field
from pages.ui.component import player
from pages.ui.export import export
from pages.ui.regret_views import by_horizon

scenario = frame.begin(
    "Network",
    "A request may need several resources at once. Does the same idea sell airline seats?",
    "network",
    paths=True,
)
source, problem = scenario.source, scenario.problem()
assert isinstance(source, Products)
side, main = frame.workbench()

with side:
    networks.choice()
    view = controls.view("Show", "view", ["Path", "Regret", "Edit"])
    if view == "Regret":
        controls.longest()
        field(st.number_input, "Paths", "paths", step=50)
    else:
        controls.horizon("Periods, T")
    controls.seed()
    controls.policies()
    controls.policy_settings()
    networks.kinds_of_request(source)
    networks.generator()
    networks.upload()

with main, frame.refusals():
    if view == "Edit":
        networks.editors()
    elif view == "Regret":
        by_horizon(controls.usable(scenario, longest=True), log=False)
    else:
        usable = controls.usable(scenario, longest=False)
        runs = work.runs(usable)
        name = controls.shown_policy(list(runs))
        left, right = st.columns([2, 3])
        player(["capacity", "prices"], playback(Timeline(scenario.horizon, noun="Period"), runs))
        shown = busiest_products(problem)
        if not frame.presenting():
            st.markdown(path_verdict(runs, {}, ""))
            shown = st.multiselect("Products shown", problem.products, shown, max_selections=6)
        figures = [capacity_figure(problem, runs, name), thresholds_figure(problem, name, runs[name], shown)]
        frame.chart(figures[0], "capacity", "Capacity left and regret over time", left)
        frame.chart(figures[1], "prices", "Each product's threshold and reward", right)
        frame.end_of_slide()
        st.caption(
            "A threshold is the price that the policy puts on the capacity a request would use; "
            "it ends when the product no longer fits. "
            "Static, CE, IRT and the Bayes Selector accept a planned share of a fixed reward's "
            "requests, so for them it is the plan's price. " + " ".join(runs[name].notes)
        )
        export(
            "decisions",
            lambda: with_product_names(problem, steps_table(runs)),
            figures,
            lambda: runs_code(usable),
        )
    controls.policy_key(list(scenario.policies))
