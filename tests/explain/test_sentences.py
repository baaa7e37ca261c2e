"""Each stated share, winner and rate is read back out of its sentence and checked against the numbers."""

import math
import re

import numpy as np
import pandas as pd
import pytest

import drama_core as dc
from drama_core._utils.differences import clear_sign, compare
from drama_core._utils.story import NEUTRAL
from drama_core.experiments import sweeps
from drama_core.experiments.ranking import ranked_rows
from drama_core.experiments.scaling import checked_against
from drama_core.experiments.scenarios.presets import CALIFORNIA_UTAH, PLAIN
from drama_core.experiments.scenarios.value_sources import Designed, Observed
from drama_core.experiments.scenarios.what_if import DIALS, WhatIf
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain import decision, typical
from drama_core.explain.sentences import design, growth, paths, regret, shipping
from drama_core.explain.sentences.demand import gap_label, where_orders_lie, where_values_lie
from drama_core.explain.sentences.rounding import rounded
from drama_core.explain.sentences.what_if import cost_sentence
from drama_core.plots.regret.growth import scaling_figure
from drama_core.plots.regret.views.catalogue import VIEWS
from drama_core.theory.guarantees import guarantee
from drama_core.theory.rates import Bound
from tests.generators import random_multisecretary, random_values

NAME = r"(Static|CE|CwG|RAMS)"
NUMBER = r"(-?[\d,]*\.?\d+(?:e[-+]\d+)?)"
SHARE = r"\*\*(under 1|over 99|\d+)%\*\*"


def number(text):
    return float(text.replace(",", ""))


def is_share(text, share):
    limits = {"under 1": (1e-12, 0.01), "over 99": (0.99, 1 - 1e-12), "0": (-1, 1e-9), "100": (1 - 1e-9, 2)}
    low, high = limits.get(text) or ((int(text) - 0.501) / 100, (int(text) + 0.501) / 100)
    return low < share < high


def random_scenario(seed):
    rng = np.random.default_rng(seed)
    edges = np.sort(rng.uniform(0, 1, 4)).tolist()
    source = Designed((dc.Cluster(*edges[:2]), dc.Cluster(*edges[2:]))[: 1 + seed % 2])
    names = rng.choice(["Static", "CE", "CwG", "RAMS"], rng.integers(2, 5), replace=False).tolist()
    sizes = {"horizon": int(rng.integers(8, 60)), "share": float(rng.uniform(0.1, 0.9))}
    return PLAIN.but(source=source, policies=tuple(names), paths=8, futures=3, seed=seed, **sizes)


def clearly_below(first, second):
    """A plain check: the interval of the paired difference excludes 0, and so does rounding."""
    difference = second - first
    return difference.mean > difference.margin + 1e-8 * second.mean


def table_of(estimates, **labels):
    rows = ranked_rows(estimates, "Optimal")
    return pd.DataFrame([{"policy": name, "horizon": 9, **labels, **row} for name, row in rows.items()])


def noisy(mean, seed, spread=1.0):
    noise = np.random.default_rng(seed).normal(0, spread, 20)
    return dc.Estimate.from_samples(mean + noise - noise.mean())


def test_the_rule():
    assert [clear_sign(each, 0.69) for each in (-0.7, -0.14, 0.69, 0.7)] == [-1, 0, 0, 1]
    assert clear_sign(5.0, math.nan) == clear_sign(6e-12, rounding=1e-9) == 0
    assert compare(2.021, 2.024) == compare(0.5735 - 3e-12, 0.5735 + 3e-12) == 0
    assert compare(2.021, 2.024, margin=0.001) == compare(2.02e-12, 2.03e-12) == -1


def test_a_chosen_gap_that_holds_values_says_so():
    values = dc.empirical(range(100), gaps=[(20, 80)])
    assert where_values_lie(values).headline == "The gap runs from **20.0** to **80.0**."
    assert where_values_lie(values).remark == (
        "Of all values, **21%** are up to 20.0 and **20%** are 80.0 or more. "
        "The rest, **59%**, lie in between."
    )
    assert gap_label(values, values.gaps[0]) == "gap: 59% of values"
    assert "groups" not in where_orders_lie(CALIFORNIA_UTAH.but(gaps=((-300.0, 800.0),))).headline


@pytest.mark.parametrize("seed", range(40))
def test_stated_shares_are_those_of_the_data(seed):
    rng = np.random.default_rng(seed)
    parts = [rng.uniform(0, 1, 150), rng.uniform(1, 4, rng.integers(8)), rng.uniform(4, 5, 100)]
    data = np.concatenate(parts)[:: 40 if seed % 5 == 0 else 1] * 10.0 ** rng.integers(-4, 5)
    data += 1000 * (seed % 4 == 0)
    chosen = [np.sort(rng.choice(data, 2, replace=False))] if seed % 2 else None
    sentence = where_values_lie(dc.empirical(data, gaps=chosen)).remark
    below, low, above, high = re.search(
        f"{SHARE} are up to {NUMBER} and {SHARE} are {NUMBER} or more", sentence
    ).groups()
    assert is_share(below, np.mean(data <= number(low)))
    assert is_share(above, np.mean(data >= number(high)))
    between = re.search(f"The rest, {SHARE}", sentence)
    assert is_share(between[1] if between else "0", np.mean((number(low) < data) & (data < number(high))))


@pytest.mark.parametrize("seed", range(24))
def test_stated_winners_are_clear_of_the_others(seed):
    scenario = random_scenario(seed)
    points = sweeps.at_horizon(scenario, sampled=seed % 3 == 0, floor=True)
    results = run_all(points)
    table = tidy_table(points, results)
    found = {point.policy: point.estimate(results) for point in points}
    found.pop("Optimal")
    runs = {name: dc.simulate(scenario.problem(), scenario.policy(name), seed) for name in found}
    on_the_path = paths.path_verdict(paths.scores(runs), found, "")
    what_if = cost_sentence(WhatIf("error", 0.0), table, table.head(0), NEUTRAL)
    said = " ".join([regret.ranking(table, NEUTRAL), what_if, on_the_path])
    for name in re.findall(f"{NAME} loses least", said):
        assert all(clearly_below(found[name], found[other]) for other in found if other != name), said
    for name in re.findall(f"{NAME} loses most", said):
        assert all(clearly_below(found[other], found[name]) for other in found if other != name), said
    best, *others = sorted(found.values(), key=lambda each: each.mean)
    if all(clearly_below(best, each) and each.mean > 1.02 * best.mean for each in others):
        assert said.count("loses least") >= 2
    if not any(clearly_below(best, each) for each in others):
        assert "no clear difference" in what_if
    lost = [run.regret for run in runs.values()]
    named = re.findall(NAME, on_the_path.partition(" lost ")[0])
    assert all(runs[name].regret == pytest.approx(min(lost), rel=0.01, abs=1e-12) for name in named)


@pytest.mark.parametrize("seed", range(16))
def test_what_if_states_only_clear_costs_and_savings(seed):
    kind = list(DIALS)[seed % 4]
    size = np.random.default_rng(seed).choice(DIALS[kind].amounts)
    scenario = random_scenario(seed).but(what_if=WhatIf(kind, float(size)))
    table, before = (tidy_table(each, run_all(each)) for each in sweeps.what_it_costs(scenario))
    said = cost_sentence(scenario.supposed, table, before, NEUTRAL)
    old = before.iloc[0]
    new = table[table["policy"] == old["policy"]].iloc[0]
    extra = new["regret"] - old["regret"]
    if stated := re.search(r"(raises|lowers) .*? loss from (.*?) to (.*?) a run", said):
        assert stated.groups() == ("raises" if extra > 0 else "lowers", rounded(old), rounded(new))
        assert abs(extra) > max(new["margin"], old["margin"], 1e-9)
    else:
        assert abs(extra) <= new["margin"] + old["margin"] + 0.01 * old["regret"]


@pytest.mark.parametrize(
    ("before", "after"),
    [(noisy(5, 0), noisy(4.856, 1)), (dc.Estimate(0.573), dc.Estimate(0.573 + 6.03e-12))],
    ids=["noise", "rounding"],
)
def test_noise_and_rounding_are_no_clear_difference_anywhere(before, after):
    pair = {"CE": before, "RAMS": after}
    said = cost_sentence(WhatIf("drift", 0.1), table_of(pair), table_of({"CE": after}), NEUTRAL)
    assert said.count("no clear difference") == 2
    assert not re.search("raises|lowers|e-12", said)

    swept = pd.concat(
        [
            table_of(
                {"RAMS": each, "Optimal": dc.Estimate(0.1)}, futures=step, share=step / 4, gap=0, beta=step
            )
            for step, each in enumerate(pair.values(), 1)
        ],
        ignore_index=True,
    )
    sentences = [VIEWS[each].headline(swept, PLAIN) for each in ("budget", "both", "futures", "regimes")]
    assert not re.search("loses (most|least|less)|largest", " ".join(sentences))
    assert "loses most" not in regret.ranking(table_of(pair | {"CwG": dc.Estimate(0.1)}), NEUTRAL)
    assert shipping._saving(after - before, 100.0, "km").startswith("no clear difference")


def test_a_run_that_ties_with_all_others_is_typical():
    scenario = PLAIN.but(horizon=10, share=1.0, policies=("CE",))
    runs = {"CE": dc.simulate(scenario.problem(), dc.CE())}
    assert typical.typicality(scenario, runs) == "This is a typical run."


def test_a_decision_that_costs_only_rounding_costs_nothing():
    problem = dc.Multisecretary(dc.discrete([0.3, 0.1 + 0.2]), 20, 10)
    runs = {"Static": dc.simulate(problem, dc.Static())}
    runs["Static"].steps["compensation"] += 1e-17
    assert decision.summary(decision.inspect(problem, runs, 0, 3), NEUTRAL).endswith(
        "No policy lost anything by its decision."
    )


def curve_of(values, policy, share, horizons):
    def problem(horizon):
        return dc.Multisecretary(values, horizon, round(share * horizon))

    curve = dc.scaling(problem, {"Policy": policy}, horizons)
    return curve, checked_against(curve, guarantee(problem(horizons[-1]), policy))


def slopes_drawn(curve, proved):
    figure = scaling_figure(curve, proved={"Policy": proved})
    return [trace for trace in figure.data if trace["name"] == "Theory (slope only)"]


@pytest.mark.parametrize(
    ("values", "share"),
    [
        (dc.mixture([dc.bimodal(), dc.uniform()], weights=[0.9995, 0.0005]), 0.5),
        (dc.empirical(range(1, 21)), 0.25),
    ],
)
def test_a_contradicted_slope_is_not_drawn_and_the_note_says_why(values, share):
    curve, proved = curve_of(values, dc.CE(), share, [500, 1000, 2000, 5000])
    assert not slopes_drawn(curve, proved)
    assert "shows only with far more requests" in growth.theory_notes({"CE": proved})


def test_the_table_of_growth_says_that_a_rate_does_not_show_yet():
    source = Observed(tuple(map(float, range(1, 21))), (1.0,) * 20)
    scenario = PLAIN.but(source=source, share=0.25, policies=("Static", "CE"), longest=5000)
    points = sweeps.over_horizons(scenario)
    powers = growth.scaling_table(scenario, tidy_table(points, run_all(points)))["Theory's power"]
    assert powers[:2].tolist() == ["0.50", "shows only with far more requests"]


@pytest.mark.parametrize("seed", range(12))
def test_a_slope_that_is_drawn_agrees_with_its_curve(seed):
    values = random_values(seed)
    share = 1 - values.gaps[0].quantile if values.gaps and seed % 3 else 0.4
    for policy in (dc.Static(), dc.CE(), dc.CwG(), dc.Optimal()):
        curve, proved = curve_of(values, policy, share, [200, 400, 800])
        for slope in slopes_drawn(curve, proved):
            rows = curve[curve["horizon"] >= slope["x"][0] - 1]
            measured = np.polyfit(np.log(rows["horizon"]), np.log(rows["regret"]), 1)[0]
            drawn = np.polyfit(np.log(slope["x"]), np.log(slope["y"]), 1)[0]
            assert proved.bound == Bound.LOWER or measured < drawn + 0.11
            assert proved.bound == Bound.UPPER or measured > drawn - 0.11


@pytest.mark.parametrize("budget", [55, 100])
def test_spare_stock_promises_nothing_for_a_policy_with_no_proof(budget):
    problem = dc.Multisecretary(dc.uniform(-1, 1), 100, budget)
    promised = [name for name in PLAIN.offered if " 0" in guarantee(problem, PLAIN.policy(name)).note]
    assert sorted(promised) == ["CE", "CwG", "Optimal", "RAMS ∞", "Static", "Weighted RAMS ∞"]
    assert "regret" not in design.headline(
        PLAIN.but(source=Designed((dc.Cluster(-1, 1),)), horizon=100).with_budget(budget), []
    )


@pytest.mark.parametrize("seed", range(30))
def test_regret_that_is_said_to_vanish_does(seed):
    small = random_multisecretary(seed)
    share = 1.0 if seed % 2 else min(1.15 - float(small.values.mass_below(0.0)), 1.0)
    problem = dc.Multisecretary(small.values, 1000, round(1000 * share), small.must_fill)
    for policy in (dc.Static(), dc.CE(), dc.CwG(), dc.RAMS(math.inf)):
        if re.search("Regret (is|falls to) 0", guarantee(problem, policy).note):
            assert dc.regret(problem, policy).mean < 1e-6, policy
