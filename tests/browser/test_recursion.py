"""The browser's regrets and sentences are the library's, so that nothing jumps when a handle is let go."""

import numpy as np
import pytest

import drama_core as dc
from drama_core._utils.story import Story
from drama_core._utils.text import amount
from drama_core.experiments.by_stock import StockResult
from drama_core.experiments.exact import regret_at_every_budget
from drama_core.experiments.scenarios.dragging import dragged
from drama_core.experiments.scenarios.presets import BUSINESSES, CALIFORNIA_UTAH, DEFAULT, DESIGNS
from drama_core.experiments.scenarios.value_sources import Designed, Observed
from drama_core.explain.games.draw_a_policy import LEADS
from drama_core.explain.sentences.design import headline
from drama_core.plots import live
from drama_core.plots.design import screen
from pages.ui.browser.component import LOADER, module_sources

POLICIES = ("First come", "CE", "CwG (practical)", "RAMS ∞", "Optimal")
RIVALS = [[0, 6], [1, 5], [3, 5], [4, 5]]  # slices of those and the drawn one, each with a sentence
UNITS = ["", "$", "km", "CHF", "R$"]
CALLS = """
import { amount } from "./amounts.js";
import { headline } from "./design_headline.js";
import { withOneMore } from "./design_room.js";
import { problemOf } from "./problem.js";
import { regretAt, regretAtEveryStock } from "./recursion.js";

function finish(job) {
  for (let step = job.next(); ; step = job.next()) if (step.done) return step.value;
}
export default {
  amounts: (values, unit) => values.map((value) => amount(value, unit)),
  withOneMore: ({ setting, design }) => withOneMore(design, problemOf(setting, design)),
  solve(screen, design, rivals) {
    const problem = problemOf(screen.setting, design);
    const results = screen.results.map((result) => ({
      ...result,
      regret: finish(regretAt(problem, result.rule, design.stock)),
      curve: typeof result.rule === "string" ? finish(regretAtEveryStock(problem, result.rule)) : null,
    }));
    return [results, rivals.map((ends) => headline(screen, problem, design.stock, results.slice(...ends)))];
  },
};
"""


@pytest.fixture(scope="module")
def call(chromium):
    page = chromium.new_page()
    load = LOADER.replace("export ", "")
    sources = module_sources("design.js") | {"calls.js": CALLS}
    page.evaluate(f"async (sources) => {{ {load}; window.calls = await load(sources); }}", sources)
    yield lambda name, *given: page.evaluate("([name, given]) => calls[name](...given)", [name, given])
    page.close()


def as_sent(scenario):
    shown = screen(scenario, None, "", is_saved=True)
    for result in shown["results"]:
        result["rule"] = np.array(result["rule"]).tolist()
    return shown


def random_clusters(rng):
    """On a coarse grid, as a hand leaves them, so that there are ties, atoms and clusters that touch."""
    count, size = rng.integers(1, 6), rng.choice([0.01, 5.0, 3e4])
    edges = np.sort(rng.choice(60, 2 * count, replace=False)) + rng.choice([0, 0, 10, -25, 10**6])
    clusters, atoms = [], rng.choice([0, 0.3, 1])
    for low, high in (edges * size).reshape(-1, 2).tolist():
        if rng.random() < atoms:
            high = low
        elif clusters and rng.random() < 0.15:
            low = clusters[-1].high
        betas = rng.choice([0, 0, 0, 0.25, 1, 2.5, 5, 30], 2).tolist()
        clusters.append(dc.Cluster(low, high, float(rng.integers(1, 5)), *betas))
    return Designed(tuple(clusters), rng.choice([None, None, None, size, 3.7 * size]), rng.random() < 0.5)


def random_data(rng):
    """With gaps that were dragged, and so may hold values."""
    centres = rng.choice([-20, 30, 45, 120], rng.choice([8, 60, 500]))
    values = np.round(centres + rng.normal(0, 6, len(centres)), rng.integers(0, 3))
    edges = np.sort(rng.choice(np.unique(values), 4, replace=False)).reshape(2, 2) + np.array([1e-3, -1e-3])
    gaps = tuple(map(tuple, edges.tolist())) if rng.random() < 0.6 else None
    return Observed(tuple(values.tolist()), tuple(rng.integers(1, 4, len(values)) * 1.0), gaps)


def random_scenario(seed):
    rng = np.random.default_rng(seed)
    presets = [*DESIGNS.values(), *(each.source for each in BUSINESSES.values()), CALIFORNIA_UTAH]
    source = presets[seed] if seed < len(presets) else (random_clusters if seed % 4 else random_data)(rng)
    horizon = 1200 if seed % 15 == 0 else int(rng.choice([1, 2, 7, 40, 100, 121, 300]))
    share = float(rng.choice([*source.gap_shares()[:2], *rng.random(2), rng.choice([0, 0.02, 0.98, 1.2])]))
    story = DEFAULT.story.in_unit(UNITS[seed % 5]) if seed % 2 else Story()
    scenario = DEFAULT.but(source=source, horizon=horizon, share=share, policies=POLICIES, story=story)
    heights = source.distribution().quantile(rng.random(len(LEADS)))  # on atoms, where there are any
    heights = heights if seed % 3 == 0 else np.sort(heights)[::-1]
    return scenario.with_curve(dc.ThresholdCurve(zip(LEADS, heights.tolist(), strict=True)))


@pytest.mark.parametrize("seed", range(60))
def test_regrets_agree_to_five_digits_and_the_sentence_is_the_same(call, seed):
    scenario = random_scenario(seed)
    shown, problem = as_sent(scenario), scenario.problem()
    design = shown["design"]
    if getattr(scenario.source, "gaps", None):  # as they were dragged, and not yet moved out to the values
        design = design | {"gaps": [{"low": low, "high": high} for low, high in scenario.source.gaps]}
    results, said = call("solve", shown, design, RIVALS)
    noise = 1e-9 * (problem.worth.high - problem.worth.low)
    for name, result in zip(scenario.policies, results, strict=True):
        expected = dc.regret(problem, scenario.policy(name)).mean
        assert result["regret"] == pytest.approx(expected, rel=1e-5, abs=noise), name
        if result["curve"]:
            curve = regret_at_every_budget(problem, scenario.policy(name))
            np.testing.assert_allclose(result["curve"], curve, rtol=1e-5, atol=noise, err_msg=name)

    found = [StockResult(name, each["regret"]) for name, each in zip(scenario.policies, results, strict=True)]
    assert said == [headline(scenario, found[first:last]) for first, last in RIVALS]


@pytest.mark.parametrize("unit", UNITS)
def test_amounts_are_written_alike(call, unit):
    values = [0, 0.09996, 19.996, 99.949, 99.95, 5, *10 ** np.random.default_rng(0).uniform(-12, 9, 200)]
    sent = live.model(DEFAULT.but(story=Story(unit)))["setting"]["unit"]
    assert call("amounts", values, sent) == [amount(value, unit) for value in values]


def test_merged_values_move_a_regret_by_little(call):
    rng = np.random.default_rng(0)
    values = np.concatenate([rng.lognormal(3, 0.4, 30_000), rng.normal(200, 20, 20_000)])
    source = Observed(tuple(values.tolist()), (1.0,) * len(values))
    scenario = DEFAULT.but(source=source, share=0.4, policies=POLICIES)
    assert live.rule_of(scenario, "CE") is None  # so the page waits for the server
    shown = as_sent(scenario)
    for name, result in zip(POLICIES, call("solve", shown, shown["design"], [])[0], strict=True):
        curve = regret_at_every_budget(scenario.problem(), scenario.policy(name))
        np.testing.assert_allclose(result["curve"], curve, rtol=2e-3, err_msg=name)


@pytest.mark.parametrize("seed", [0, 2, 5, 13, 17, 19, 20, 21, 24])
def test_adding_again_and_again_gives_valid_designs_until_there_is_no_room(call, seed):
    scenario = random_scenario(seed)
    part = "clusters" if isinstance(scenario.source, Designed) else "gaps"
    for added in range(10):
        before = live.model(scenario)
        if (design := call("withOneMore", before)) is None:
            assert added
            break
        scenario = dragged(scenario, design)
        assert len(live.model(scenario)["design"][part]) == len(before["design"][part]) + 1
