"""Describes a scenario in a line or two."""

from collections.abc import Sequence

from drama_core._utils.text import percent
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.value_sources import DistanceSaved
from drama_core.explain.sentences.what_if import WORDS, amount_text


def scenario_line(scenario: Scenario, swept: bool = False) -> str:
    """Its name, requests and stock. In a `swept` figure the requests run up to the scenario's longest."""
    return caption([scenario.but(horizon=each) for each in (1, scenario.longest)] if swept else [scenario])


def caption(drawn: Sequence[Scenario]) -> str:
    """What the scenarios of one figure have in common, and the range of what varies."""
    first = drawn[0]
    designs, horizons = {each.source for each in drawn}, {each.horizon for each in drawn}
    name = first.name if len(designs) == 1 else f"{len(designs)} shapes of values"
    requests = first.words.count_requests(max(horizons))
    shares = sorted({each.share for each in drawn})
    ends = dict.fromkeys([shares[0], shares[-1]])
    if first.family == "network":
        stock = f"{' to '.join(f'{share:.3g}' for share in ends)} times the listed capacity"
    elif len(horizons) == len(shares) == 1:
        stock = first.words.count_items(first.budget)
    else:
        stock = f"{first.words.stock} for {' to '.join(map(percent, ends))} of them"
    return f"{name}: {'up to ' if len(horizons) > 1 else ''}{requests}, {stock}{_what_is_wrong(drawn)}"


def _what_is_wrong(drawn: Sequence[Scenario]) -> str:
    if (what_if := drawn[0].what_if) is None:
        return ""
    sizes = sorted(each.supposed.amount for each in drawn)
    ends = dict.fromkeys(amount_text(what_if.kind, size) for size in (sizes[0], sizes[-1]))
    return f". {drawn[0].words.retold(WORDS[what_if.kind].control)}: {' to '.join(ends)}"


def meaning_of_values(scenario: Scenario) -> str:
    """Empty unless the values come from two warehouses."""
    if not isinstance(scenario.source, DistanceSaved):
        return ""
    first, second = (site.name for site in scenario.source.warehouses)
    saved = "cost" if scenario.source.costs else "distance"
    return (
        f"A request is an order, and to take it is to ship it from {first}. Its value is the {saved} that "
        f"this saves against shipping from {second}."
    )
