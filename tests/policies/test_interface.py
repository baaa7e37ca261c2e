"""`dc.Policy` on every family, and each compiled path against the same rule asked period by period."""

import gc
import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.policies import catalogue
from tests.generators import random_multisecretary


def menus(history, periods, rng):
    sizes = rng.integers(1, 4, periods)
    return [dc.Request(rng.random(size), rng.integers(0, 3, (size, 2))) for size in sizes]


REWARDS = np.random.default_rng(0).uniform(-0.2, 1, (5, 3))
USAGE = [[1, 0], [0, 1], [1, 2]]
PROBLEMS = {
    "one resource": dc.Multisecretary(dc.bimodal(), 40, 18),
    "must fill": dc.Multisecretary(dc.discrete([-2, -1, 1]), 40, 22, must_fill=True),
    "matching": dc.Matching(REWARDS, [0.2] * 5, [6, 9, 4], 40),
    "must serve": dc.Matching(REWARDS, [0.2] * 5, [12, 14, 9], 40, must_serve=True),
    "network": dc.Network([1, 0.6, 1.3], USAGE, [0.3, 0.3, 0.2], [9, 11.5], 40),
    "continuous network": dc.Network([dc.bimodal(), dc.uniform(), 1.1], USAGE, [0.3] * 3, [5, 6], 20),
    "allocation": dc.Allocation(menus, [5, 4], 8),
}
BUILT_IN = [
    *(
        catalogue.build(label, "multisecretary", lambda option: option.default)
        for label in catalogue.CARDS
        if label != "Your curve"
    ),
    dc.ThresholdCurve({-1: 0.8, 1: 0.2}),
    dc.CwG(0.3, 7),
    dc.BidPrice(3),
    dc.RAMS(3, kept=True),
    dc.DualAveraging(3, kept=True),
]
every_problem = pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)


class Greedy(dc.Policy):
    def act(self, state):
        return np.where(state.allowed, state.rewards, -np.inf).argmax()


class Asks(dc.Policy):
    def __init__(self, other):
        self.other = other

    def act(self, state):
        return self.other.act(state)


def applying(problem):
    for policy in BUILT_IN:
        few_futures = type(policy)(4) if getattr(policy, "futures", None) == 50 else policy
        try:
            yield few_futures, dc.simulate(problem, few_futures, seed=2)
        except dc.InputError as error:
            assert any(words in str(error) for words in ("does not apply", "finite number", "kept=False"))


@pytest.mark.parametrize("problem", [*PROBLEMS.values(), *map(random_multisecretary, range(6))])
def test_each_fast_path_is_its_rule_asked_period_by_period(problem):
    found = list(applying(problem))
    assert len(found) >= 2
    for policy, fast in found:
        plain = dc.simulate(problem, Asks(policy), seed=2)
        assert plain.steps["action"].tolist() == fast.steps["action"].tolist(), policy
        assert plain.regret == pytest.approx(fast.regret)


@every_problem
def test_a_policy_of_ones_own_gets_paths_compensations_and_estimates(problem):
    runs = [dc.simulate(problem, Greedy(), seed=3, path=path) for path in range(4)]
    assert all(run.steps["compensation"].min() >= 0 for run in runs)
    estimate = dc.regret(problem, Greedy(), paths=4, seed=3, threads=2)
    assert estimate.samples == pytest.approx([run.regret for run in runs])
    assert runs[0].hindsight == pytest.approx(dc.simulate(problem, dc.RAMS(1), seed=3).hindsight)


@every_problem
def test_the_state_is_what_the_manual_says(problem):
    states = []

    class Watcher(Greedy):
        def act(self, state):
            states.append(state)
            return super().act(state)

    run = dc.simulate(problem, Watcher(), seed=1)
    stock = problem.first_stock.copy()
    assert len(states) == problem.horizon
    for t, (state, step) in enumerate(zip(states, run.steps.itertuples(), strict=True)):
        assert (state.period, state.periods_left, len(state.history)) == (t + 1, problem.horizon - t, t)
        assert list(state.history) == [earlier.request for earlier in states[:t]]
        assert state.consumption.shape == (len(state.rewards), len(stock)) == (len(state.allowed), len(stock))
        assert state.rewards[0] == 0 and not state.consumption[0].any()
        assert state.stock.tolist() == stock.tolist()
        assert state.rewards[step.action] == pytest.approx(step.reward)
        stock = stock - state.consumption[step.action]


def test_the_future_cannot_be_reached_from_the_state():
    arrivals = np.arange(1, 31) / 31

    class Snoop(Greedy):
        def act(self, state):
            arrays = [each for each in gc.get_referents(state) if isinstance(each, np.ndarray)]
            reachable = np.concatenate(
                [np.ravel(each if each.base is None else each.base) for each in arrays]
            )
            assert not np.isin(arrivals[state.period :], reachable).any()
            return super().act(state)

    assert dc.simulate(dc.Multisecretary(dc.uniform(), 30, 10), Snoop(), arrivals=arrivals).reward > 0


def test_a_replay_hides_its_log():
    class Reader(Greedy):
        def act(self, state):
            assert state.problem.fixed_arrivals is None and state.problem.demand.orders is None
            assert state.problem.demand.table["weight"].min() == 0
            return super().act(state)

    log = b"zip,date\n02134,2025-03-14\n02134,2025-03-15\n10001,2025-03-16\n98101,2025-03-17\n"
    problem = dc.fulfillment(dc.read_demand(log), [dc.Warehouse("Reno", 39.5, -119.8, 2)], replay=0.5)
    assert dc.simulate(problem, Reader()).regret == 0


def test_each_path_gets_a_fresh_copy_and_its_own_coins():
    class Counts(dc.Policy):
        def __init__(self):
            self.seen = []

        def act(self, state):
            self.seen.append(state.request)
            assert len(self.seen) == state.period
            return state.allowed[1] and state.rng.random() < 0.5

    policy, problem = Counts(), dc.Multisecretary(dc.discrete([1]), 20, 10)
    first, again = (dc.regret(problem, policy, paths=20).samples for _ in range(2))
    assert policy.seen == []
    assert first.tolist() == again.tolist() and first.std() > 0


@every_problem
@pytest.mark.parametrize("action", [1, 7, -1, 0.5, None, "1", math.nan])
def test_an_illegal_action_names_the_period_and_the_allowed_ones(problem, action):
    class Stubborn(dc.Policy):
        def act(self, state):
            return action

    with pytest.raises(
        dc.InputError, match=r"Stubborn chose .* in period \d+, where the allowed actions are \["
    ):
        dc.simulate(problem, Stubborn())


@pytest.mark.parametrize("name", ["must fill", "must serve"])
def test_a_duty_forbids_rejecting(name):
    class Idle(dc.Policy):
        def act(self, state):
            return 0

    with pytest.raises(dc.InputError, match=f"period {19 if name == 'must fill' else 1},"):
        dc.simulate(PROBLEMS[name], Idle())


def test_a_subclass_of_a_built_in_policy_may_overrule_it():
    class Patient(dc.CE):
        def act(self, state):
            return super().act(state) if state.period > 5 else 0

    for name in ("one resource", "matching", "network"):
        actions = dc.simulate(PROBLEMS[name], Patient()).steps["action"]
        assert not actions[:5].any() and actions[5:].any()


def test_the_sharp_estimate_of_a_policy_with_no_threshold():
    problem = dc.Multisecretary(dc.bimodal(), 30, 15)
    found = dc.regret(problem, Asks(dc.CE()))
    assert found.sharp
    assert found.mean == pytest.approx(dc.regret(problem, dc.CE()).mean, abs=4 * found.stderr)


def test_a_policy_without_act_is_refused():
    with pytest.raises(dc.InputError, match="does not define `act"):
        dc.simulate(PROBLEMS["network"], dc.Policy())


def test_the_apps_lists_and_settings_follow_from_the_cards():
    scenario = presets.DEFAULT.with_setting(catalogue.OPTIONS["descent_step"], 2.5)
    assert scenario.policy("Mirror descent") == dc.MirrorDescent(2.5)
    assert all("Mirror descent" in presets.default_for(family).offered for family in presets.FAMILIES)
    assert len({card.look.colour for card in catalogue.CARDS.values()}) == len(catalogue.CARDS)
    with pytest.raises(dc.InputError, match="No policy has the setting"):
        scenario.but(settings=[("stride", 1.0)])
