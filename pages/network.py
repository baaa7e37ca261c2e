import streamlit as st

from drama_core.captions.network import busiest_products, with_product_names
from drama_core.captions.paths import path_verdict
from drama_core.experiments import sweeps
from drama_core.experiments.tables import steps_table
from drama_core.experiments.tasks import tidy_table
from drama_core.plots.network import capacity_figure, thresholds_figure
from drama_core.plots.playback import playback
from drama_core.plots.timeline import Timeline
from drama_core.scenarios.products import Products
from drama_core.text import markdown
from pages.ui import controls, frame, networks, work
from pages.ui.binding import field
from pages.ui.component import player
from pages.ui.scaling import scaling

scenario = frame.begin(
    "Network",
    "A request may need several resources at once. Does the same idea sell airline seats?",
    "network",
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
    usable, reasons = sweeps.applicable(scenario, longest=view == "Regret")
    for reason in reasons:
        st.warning(markdown(reason))
    if view == "Edit":
        networks.editors()
    elif usable and view == "Path":
        runs = work.runs(usable)
        name = controls.shown_policy(list(runs))
        left, right = st.columns([2, 3])
        player_slot, verdict = st.container(), st.container()
        shown = st.multiselect(
            "Products shown", problem.products, busiest_products(problem), max_selections=6
        )
        frame.chart(
            capacity_figure(problem, runs, name), "capacity", "Capacity left and regret over time", left
        )
        frame.chart(
            thresholds_figure(problem, name, runs[name], shown),
            "prices",
            "Each product's threshold and reward",
            right,
        )
        with player_slot:
            player(["capacity", "prices"], playback(Timeline(scenario.horizon, noun="Period"), runs))
        verdict.markdown(path_verdict(runs, {}, ""))
        st.caption(
            "A threshold is the price that the policy puts on the capacity a request would use; "
            "it ends when the product no longer fits. "
            "Static, CE, IRT and the Bayes Selector accept a planned share of a fixed reward's "
            "requests, so for them it is the plan's price. " + " ".join(runs[name].notes)
        )
        frame.download("Decisions (CSV)", lambda: with_product_names(problem, steps_table(runs)), "decisions")
    elif usable:
        points = sweeps.over_horizons(usable)
        results = scaling(usable, points, log=False, height=340)
        st.caption(
            "Capacity grows in step with T. Bands and ± are 95% intervals. "
            "Differences are taken path by path, on the same requests."
        )
        frame.download("Table (CSV)", lambda: tidy_table(points, results), "regret")
    controls.policy_key(list(scenario.policies))
