"""The words on the Design page."""

from collections.abc import Sequence

from drama_core._utils.differences import compare
from drama_core._utils.story import Story
from drama_core._utils.text import listing
from drama_core.experiments.by_stock import StockResult
from drama_core.experiments.scenarios.dragging import stock_covering
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import Designed
from drama_core.experiments.tasks import FLOOR
from drama_core.explain.sentences.cwg import why_cwg_loses
from drama_core.explain.sentences.policy_names import BEST, without_variants
from drama_core.policies.catalogue import card_for
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.theory.conditions import Conditions

GUIDE = (
    "Each request has a **value**, drawn from the top picture: the taller the blue, the more common the "
    "value. A blue block is a **cluster**, and an empty stretch between two is a **gap**. On average, your "
    "stock covers every request to the right of the dashed line. When that line falls in a gap, a little "
    "luck decides whether any lower value is worth taking, and a policy can easily guess wrong.\n\n"
    "The bars give each policy's regret at your stock, and their dotted line marks the least that any "
    "policy can lose. The lower picture gives the regret at every other stock, and no policy can be in "
    "its grey area. Every number is exact, so RAMS is shown as RAMS ∞, which averages over all futures."
)
HANDLES = (
    "**Drag the stock, or a cluster's handles.** The arrows under a cluster move its edges, the label above "
    "sets its share of the requests, and × removes it. Pull a top corner down to thin that edge."
)
DATA_HANDLES = (
    "**These values come from data.** Drag the stock, or the edges of a gap. The gaps change only the "
    "policy CwG, which steers by them."
)
DOTTED_LINE = "The dotted line across the bars marks the least that any policy can lose."
TABLE = (
    "Edit a cell or add a row. Mass is a cluster's weight among the requests. Equal edges make a single "
    "value. β is an edge's thinness: 0 is sharp, and larger fades out."
)


def handles_hint(scenario: Scenario) -> str:
    return HANDLES if isinstance(scenario.source, Designed) else DATA_HANDLES


def name_of(policy: str) -> str:
    return BEST if policy == FLOOR else policy


def meaning(policy: str) -> str:
    card = card_for(policy)
    return card.tagline if card and policy != FLOOR else ""


def headline(scenario: Scenario, results: Sequence[StockResult] | None) -> str:
    """Where the stock ends, and what that costs each policy."""
    problem = scenario.problem_as(Multisecretary)
    case = Conditions(problem.values, problem.must_fill, problem.horizon, problem.budget / problem.horizon)
    words = scenario.words
    if case.nothing_to_decide:
        return words.retold(case.nothing_to_decide)
    place = "These values have no gap."
    if gaps := problem.values.gaps:
        covering = [stock_covering(share, scenario.horizon) for share in scenario.source.gap_shares()]
        where = "near a gap" if case.budget_at_a_gap else "inside a cluster"
        if scenario.budget in covering:
            where = f"just at {'a' if gaps[1:] else 'the'} gap"
        place = f"Your {words.stock_that('runs', 'run')} out {where}."
    if results is None:
        return f"{place} The regrets are being worked out."
    regrets = {result.policy: result.regret for result in results}
    losses = f"{_losses(regrets, words)} {why_cwg_loses(scenario, regrets)}".strip()
    return f"{place} {without_variants(losses, regrets)}"


def _losses(regrets: dict[str, float], words: Story) -> str:
    """The most and the least that a policy loses, or else the best possible."""
    best = regrets[FLOOR]
    rivals = {name: regret for name, regret in regrets.items() if name != FLOOR}
    most, least = max(rivals.values(), default=best), min(rivals.values(), default=best)
    if not rivals:
        return f"The best possible policy loses {f'{words.amount(best)} {words.run}' if best else 'nothing'}."
    if most == 0:
        return "No policy loses anything."
    first = f"{_lose(rivals, most)} {words.amount(most)} {words.run}"
    if not compare(most, best):
        return f"{first}, which is the best possible."
    if not compare(most, least):
        return f"{first}, and the best possible policy {words.amount(best) if best else 'nothing'}."
    return f"{first}, and {min(rivals, key=rivals.__getitem__)} {words.amount(least)}."


def _lose(regrets: dict[str, float], level: float) -> str:
    names = [name for name, regret in regrets.items() if not compare(regret, level)]
    return f"{listing(names)} {'lose' if len(names) > 1 else 'loses'}"
