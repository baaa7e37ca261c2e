"""What a browser needs to compute regret by itself, on a page or in a saved figure."""

import base64
from typing import Any, NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.story import capital
from drama_core._utils.text import is_currency, is_money
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.pieces import Q_HIGH
from drama_core.experiments.scenarios.dragging import clusters_to_drag
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.policies.cwg import PRACTICAL
from drama_core.policies.threshold_curve import DRAWN
from drama_core.problems.multisecretary.problem import Multisecretary

# The rules of modules/recursion.js. With a known end, Weighted RAMS ∞ is RAMS ∞.
RULES = {
    "First come": "first come",
    "CE": "ce",
    PRACTICAL: "cwg",
    "RAMS ∞": "rams",
    "Weighted RAMS ∞": "rams",
    "Optimal": "optimal",
}
MOST_REQUESTS = 20_000
MOST_VALUES = 4000  # of data; more would take a saved figure past 200 kB


class LiveFigure(NamedTuple):
    """A component's `screen`, and the plain text around it. `notice` says what it holds and lacks."""

    screen: dict[str, Any]
    title: str
    about: str
    hint: str
    notice: str


def rule_of(scenario: Scenario, name: str, is_saved: bool = False) -> object:
    """None if the browser's number would not be the server's. A saved figure has no server to differ from."""
    if not is_saved and (scenario.horizon > MOST_REQUESTS or _is_merged(scenario)):
        return None
    return scenario.curve if name == DRAWN else RULES.get(name)


def model(scenario: Scenario) -> dict[str, Any]:
    """The `Setting` and the `Design` of modules/problem.js."""
    source, unit, problem = scenario.source, scenario.unit, scenario.problem_as(Multisecretary)
    design: dict[str, Any] = {"clusters": None, "gaps": None, "stock": scenario.budget}
    setting: dict[str, Any] = {
        "horizon": scenario.horizon,
        "mustFill": problem.must_fill,
        "unit": {"sign": unit, "goesBefore": is_currency(unit), "isMoney": is_money(unit)},
    }
    if isinstance(source, Designed):
        design["clusters"] = [vars(cluster) for cluster in clusters_to_drag(source)]
        setting |= {"spacing": source.spacing, "separateTypes": source.separate_types, "data": None}
    else:
        design["gaps"] = [{"low": gap.low, "high": gap.high} for gap in problem.values.gaps]
        data = base64.b64encode(np.concatenate(_few_values(problem.values)).astype("<f8").tobytes()).decode()
        setting |= {"spacing": None, "separateTypes": False, "data": data}
    return {"setting": setting, "design": design}


def about(scenario: Scenario) -> str:
    """The problem, for a reader who has only the figure."""
    words = scenario.words
    return (
        f"{capital(words.requests)} come one by one, and a policy must take or pass each for good. Its "
        "regret is what it loses against hindsight, which knows them all in advance. Point at a policy's "
        "name for its rule."
    )


def notice(scenario: Scenario) -> str:
    """What a saved figure should say about its values, if anything."""
    said = ["This file contains uploaded values."] if scenario.source.uploaded else []
    if _is_merged(scenario):
        said.append(
            "Close values are merged to keep it small, so its numbers may differ a little from the app's."
        )
    return " ".join(said)


def _is_merged(scenario: Scenario) -> bool:
    values = scenario.problem_as(Multisecretary).values
    return not isinstance(scenario.source, Designed) and len(values.table) > MOST_VALUES


def _few_values(data: Distribution) -> tuple[Floats, Floats]:
    """The values, and the share up to each. Where there are too many, close ones become their mean."""
    (values, masses), shares = data.atoms, data.table[:, Q_HIGH]
    if len(values) <= MOST_VALUES:
        return values, shares
    # These stay as they are: the ends, the heaviest, and the edges of gaps and of the widest spaces.
    spaces = np.diff(values).argsort()[-100:]
    edges = np.searchsorted(values, [edge for gap in data.widest_gaps(100) for edge in gap[:2]])
    kept = np.concatenate([[0, len(values) - 1], masses.argsort()[-100:], spaces, spaces + 1, edges])
    by_mass = np.searchsorted(shares, np.linspace(0, 1, 2400))
    by_width = np.searchsorted(values, np.linspace(data.low, data.high, 600))
    bounds = np.unique(np.concatenate([kept, kept + 1, by_mass, by_width]))
    starts = bounds[:-1]
    offsets = values - np.repeat(values[starts], np.diff(bounds))
    means = values[starts] + np.add.reduceat(masses * offsets, starts) / np.add.reduceat(masses, starts)
    return means, shares[bounds[1:] - 1]
