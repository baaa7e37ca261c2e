"""Says why CwG loses to CE, where it does."""

from collections.abc import Mapping

from drama_core._utils.differences import compare
from drama_core._utils.errors import MAX_HORIZON
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.policies.cwg import PRACTICAL, CwG
from drama_core.problems.multisecretary.cutoffs import static_tail_length
from drama_core.problems.multisecretary.problem import Multisecretary


def frozen_requests(scenario: Scenario, label: str) -> int:
    """The length of the static tail of the CwG with this label, even past the horizon; 0 for others."""
    if scenario.family != "multisecretary" or scenario.what_if is not None or not label.startswith("CwG"):
        return 0
    policy = scenario.policy(label)
    assert isinstance(policy, CwG)
    return static_tail_length(
        scenario.but(horizon=MAX_HORIZON).problem_as(Multisecretary), policy.static_tail
    )


def why_cwg_loses(scenario: Scenario, regrets: Mapping[str, float]) -> str:
    """Return a sentence for each CwG whose exact regret is above CE's. `regrets` is by label."""
    if "CE" not in regrets or scenario.what_if is not None:
        return ""
    losers = [
        name for name in regrets if name.startswith("CwG") and compare(regrets[name], regrets["CE"]) > 0
    ]
    return " ".join(f"{name} loses more than CE because {_cause(scenario, name)}." for name in losers)


def _cause(scenario: Scenario, label: str) -> str:
    frozen = frozen_requests(scenario, label)
    if frozen >= scenario.horizon:
        return "it freezes its threshold from the start"
    if frozen:
        return "it corrects late, and freezes its threshold towards the end"
    values = scenario.problem_as(Multisecretary).values
    nearest = min(values.gaps, key=lambda gap: abs(1 - scenario.share - gap.quantile), default=None)
    if nearest and values.mass_below(nearest.high) - values.cdf(nearest.low) > 1e-9:
        return "some values lie in the gap, and it misjudges them while it waits there"
    if scenario.policy(label).card.label == PRACTICAL:
        return "waiting in the gap saves a little less here than correcting late costs"
    return "its radius ignores the gap's width, so it waits there too long and corrects too late"
