import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments.exact import regret_at_every_budget
from drama_core.experiments.scenarios import presets
from drama_core.explain.decision import inspect
from drama_core.theory.guarantees import guarantee

PRACTICAL = dc.CwG(radius="auto", static_tail=False)


@pytest.mark.parametrize(
    ("beta", "horizon", "expected"), [(0, 200, 0.424), (0, 2000, 0.824), (0, 10_000, 1.182), (1, 2000, 1.273)]
)
def test_reference_values(beta, horizon, expected):
    problem = dc.Multisecretary(dc.bimodal(beta), horizon, horizon // 2)
    assert dc.regret(problem, PRACTICAL).mean == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize(
    ("source", "horizon", "budget", "expected"),
    [
        (None, 2000, 1060, "0.990"),
        (presets.DESIGNS["Three clusters"], 2000, 1000, "0.922"),
        (presets.CALIFORNIA_UTAH, 10_000, 9230, "4459"),
    ],
)
def test_it_beats_ce_at_narrow_and_blurred_gaps(source, horizon, budget, expected):
    narrow = dc.Multisecretary(dc.bimodal(gap=0.1), horizon, budget)
    problem = source.problem(horizon, budget / horizon) if source else narrow
    found = dc.regret(problem, PRACTICAL).mean
    assert f"{found:#.{len(expected.lstrip('0.'))}g}".rstrip(".") == expected
    assert found < dc.regret(problem, dc.CE()).mean


KINDS = ["plain", "atoms", "thin edges", "data", "few types", "many types", "negative"]


def random_values(kind, rng):
    count = rng.integers(5, 30) if kind == "many types" else rng.integers(2, 5)
    edges, masses = np.sort(rng.random(2 * count)).reshape(count, 2), rng.dirichlet(np.full(count, 1.5))
    if kind.endswith("types"):
        return dc.discrete(edges[:, 0], masses)
    if kind == "negative":
        edges -= 0.6 * rng.random()
    if kind == "atoms":
        edges[:, 1] = np.where(rng.random(count) < 0.5, *edges.T)
    betas = rng.choice([0, 0.5, 1, 2, 4], (count, 2)) * (kind in ("thin edges", "data"))
    values = dc.clustered([dc.Cluster(*row) for row in np.column_stack([edges, masses, betas])])
    if kind == "data":
        strays = rng.random(rng.integers(12))
        return dc.empirical(np.append(values.quantile(rng.random(rng.choice([50, 300, 2000]))), strays))
    return values


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_never_far_behind_ce_at_any_stock(kind):
    rng = np.random.default_rng(0)
    for horizon in [30, 100, 300] * 10 + [2000] * 3:
        problem = dc.Multisecretary(random_values(kind, rng), horizon, horizon // 2)
        mine, ce = (regret_at_every_budget(problem, policy) for policy in (PRACTICAL, dc.CE()))
        assert (mine <= 1.03 * ce + 1e-6).all(), problem


def plain_cutoff(problem, left, stock):
    worth, pace = problem.worth, 1 - stock / left
    gaps = [(max(low, 0), max(high, 0), g, low < 0) for low, high, g in problem.values.gaps]
    if not gaps:
        return pace
    place = min(range(len(gaps)), key=lambda each: abs(gaps[each][2] - pace))
    low, high, g, reaches_below_zero = gaps[place]
    sigma, above = math.sqrt(g * (1 - g) / left), worth.tail_integral(g)
    if pace > g:
        end = gaps[place + 1][0] if place + 1 < len(gaps) else math.inf
        near, far = worth.quantile(g + sigma) - high, min(worth.quantile(g + 3 * sigma), end) - high
        mean = above / (1 - g) - high
    else:
        end = gaps[place - 1][1] if place else -math.inf
        near, far = low - worth.quantile(g - sigma), low - max(worth.quantile(g - 3 * sigma), end)
        mean = low - (worth.mean - above) / g
    spread = max(abs(near), 0.3 * far, abs(mean) / math.sqrt(left), 1e-100)
    first, last = worth.quantile([g - 1e-11, g + 1e-11])
    if last - first > (high - low) / 4 or worth.mass_below(high) - worth.cdf(low) > 0.015:
        spread = max(spread, near + (high - last if pace > g else first - low))
    ratio = (high - low) / (2 if reaches_below_zero else 1) / (2 * spread)
    return g if abs(pace - g) <= sigma * math.sqrt(math.log(min(max(ratio**2, 1), left))) else pace


@pytest.mark.parametrize("kind", KINDS)
def test_the_compiled_pass_and_paths_follow_the_rule_on_a_plain_grid(kind):
    problem = dc.Multisecretary(random_values(kind, np.random.default_rng(1)), 40, 17)
    earned = np.zeros((41, 41))
    for left, stock in np.ndindex(40, 40):
        left, stock = left + 1, stock + 1
        q = max(plain_cutoff(problem, left, stock) if stock < left else 0, problem.lowest_cutoff)
        later = q * earned[left - 1, stock] + (1 - q) * earned[left - 1, stock - 1]
        earned[left, stock] = problem.values.tail_integral(q) + later
    for stock in range(1, 40, 4):
        problem = dc.Multisecretary(problem.values, 40, stock)
        assert dc.compare(problem, [PRACTICAL])["reward"][0] == pytest.approx(earned[40, stock], abs=1e-9)
        for step in dc.simulate(problem, PRACTICAL).steps.query("0 < budget < 41 - period").itertuples():
            wanted = plain_cutoff(problem, 41 - step.period, step.budget)
            assert step.cutoff == pytest.approx(max(wanted, problem.lowest_cutoff))


def test_it_explains_a_gap_that_is_too_narrow():
    problem = dc.Multisecretary(dc.bimodal(gap=0.02), 50, 24)
    (found,) = inspect(problem, {"CwG": dc.simulate(problem, PRACTICAL)}, seed=0, period=1)
    assert "too narrow" in found.reason
    assert found.ball is None


def test_names_and_labels_say_which_cwg_it_is():
    problem = dc.Multisecretary(dc.bimodal(), 400, 200)
    assert dc.compare(problem, [dc.CwG(), PRACTICAL])["policy"].tolist() == ["CwG", "CwG (practical)"]
    scenario = presets.PLAIN
    assert PRACTICAL in map(scenario.policy, scenario.policies)
    assert scenario.label("CwG") == "CwG (as published)"
    assert scenario.policy("CwG") == scenario.policy("CwG (as published)") == dc.CwG()
    assert scenario.but(radius=0.2, static_tail=False).label("CwG") == "CwG (radius 0.2, no tail)"
    assert guarantee(problem, PRACTICAL).rate is None


def test_a_radius_is_a_number_or_auto():
    with pytest.raises(dc.InputError, match='a number, or "auto"'):
        dc.CwG(radius="wide")


@pytest.mark.parametrize("seed", range(12))
def test_the_last_digit_of_a_mass_decides_nothing(seed):
    rng = np.random.default_rng(seed)
    values = np.sort(rng.choice(40, rng.integers(3, 9), replace=False)) + 1
    masses = rng.integers(1, 4, len(values))
    regrets = [
        dc.regret(
            dc.Multisecretary(dc.discrete(values, masses / masses.sum() * (1 + error)), 120, 55),
            dc.CwG("auto", static_tail=False),
        ).mean
        for error in rng.normal(0, 1e-15, (6, len(values)))
    ]
    assert regrets == pytest.approx([regrets[0]] * 6, rel=1e-8)
