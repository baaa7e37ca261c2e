"""How typical a path is, so that no picture flatters a policy unnoticed."""

from collections.abc import Mapping

import numpy as np

from drama_core.model.results import Run
from drama_core.scenarios.scenario import Scenario
from drama_core.support.arrays import Floats
from drama_core.support.memo import cached
from drama_core.support.text import listing

OTHER_PATHS = 200
CANDIDATES = 25


@cached(maxsize=64)
def _others(scenario: Scenario, name: str) -> Floats:
    return scenario.problem().outcomes(scenario.policy(name), 0, range(OTHER_PATHS)).regret


def _share_better(scenario: Scenario, name: str, regret: float) -> float:
    """Of other paths, the share on which the policy loses less; a tie counts half."""
    others = _others(scenario.but(seed=0), name)
    tied = np.isclose(others, regret, rtol=1e-9, atol=0)
    return float(np.mean(np.where(tied, 0.5, others < regret)))


@cached(maxsize=16)
def most_typical_seed(scenario: Scenario) -> int:
    """Of the first few seeds, the one on which every policy is nearest to its average regret."""
    problem = scenario.problem()

    others = {name: _others(scenario.but(seed=0), name) for name in scenario.policies}

    def oddness(seed: int) -> float:
        regrets = {name: problem.outcomes(scenario.policy(name), seed, range(1)).regret[0] for name in others}
        return max(abs(regrets[name] - each.mean()) / (each.std() or 1.0) for name, each in others.items())

    return min(range(1, CANDIDATES + 1), key=oddness)


def typicality(scenario: Scenario, runs: Mapping[str, Run]) -> str:
    shares = {name: _share_better(scenario, name, run.regret) for name, run in runs.items()}
    lucky = [name for name, share in shares.items() if share < 0.25]
    unlucky = [name for name, share in shares.items() if share > 0.75]
    kinds = [
        f"{word} for {listing(names)}" for word, names in (("lucky", lucky), ("unlucky", unlucky)) if names
    ]
    parts = [f"{share:.0%} of {name}'s" for name, share in shares.items()]
    return (
        f"This path is {listing(kinds) or 'typical'}: the loss here is above that on {listing(parts)} other "
        "paths."
    )
