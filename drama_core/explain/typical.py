"""How typical a path is, so that no picture flatters a policy unnoticed."""

from collections.abc import Mapping

from drama_core._utils.arrays import Floats
from drama_core._utils.cache import cached
from drama_core._utils.differences import clear_sign
from drama_core._utils.text import percent
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.explain.sentences.paths import net_regret, rounding_error
from drama_core.problems.results import Run

OTHER_PATHS = 200
CANDIDATES = 25
UNUSUAL = 0.75  # the share of other runs that must lie on one side
TYPICAL_PATH = (
    f"This is a typical path. Of the first {CANDIDATES} seeds, it is the one on which every policy comes "
    "nearest to its own average regret."
)


@cached(maxsize=64)
def _others(scenario: Scenario, name: str) -> Floats:
    return scenario.problem().outcomes(scenario.policy(name), 0, range(OTHER_PATHS)).regret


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
    """Say whether any policy did unusually well or badly in these runs."""
    sentences = []
    for name, run in runs.items():
        regret = net_regret(run)
        rounding = rounding_error(run) + 1e-9 * regret
        others = _others(scenario.but(seed=0), name)
        signs = [clear_sign(other - regret, rounding=rounding) for other in others.tolist()]
        for sign, luck, relation in ((1, "lucky", "more"), (-1, "unlucky", "less")):
            if (share := signs.count(sign) / len(signs)) > UNUSUAL:
                sentences.append(
                    f"This run is {luck} for {name}, which loses {relation} in {percent(share)} of "
                    f"{len(signs)} other runs."
                )
    return " ".join(sentences) or "This is a typical run."
