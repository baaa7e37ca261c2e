"""Describes a distribution's clustering and what theory says about it."""

import math

from drama_core._utils.text import amount, typeset
from drama_core.distributions.distribution import Distribution
from drama_core.theory import one_resource
from drama_core.theory.conditions import Conditions
from drama_core.theory.rates import Rate, edge_exponent


def read_out(values: Distribution, unit: str = "", must_fill: bool = False) -> list[tuple[str, str, str]]:
    """(label, value, explanation) for beta, eps0, delta and the rate."""
    return [
        (
            "Edge thinness β",
            _beta(values),
            "How the values end beside a gap. 0 is a sharp edge; the larger it is, the more they fade out, "
            "and the harder the problem. For data this is a 95% range.",
        ),
        (
            "Smallest cluster ε₀",
            f"{100 * values.epsilon0:.3g}%",
            "A cluster is a group of values between gaps. This is the smallest one's share of the requests.",
        ),
        (
            "Widest hole δ",
            amount(values.delta, unit),
            "The widest stretch with no values inside a cluster. It is 0 when the values are continuous.",
        ),
        (
            "CwG's regret, at most",
            headline_rate(values, must_fill),
            "How fast the policy CwG's loss can grow with the number of requests, $T$, whatever the stock. "
            "A logarithm beside a power below ½ is left out.",
        ),
    ]


def _beta(values: Distribution) -> str:
    if not values.beta_estimated:
        return f"{values.beta:g}"
    low, high = values.beta_range
    if high == math.inf:
        return "cannot tell"
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def headline_rate(values: Distribution, must_fill: bool = False) -> str:
    """The leading factor of the bound on CwG's regret, in Markdown."""
    case = Conditions(values, must_fill)
    rate = None if case.nothing_to_decide else one_resource.algorithm_1(case).rate
    if rate is None:
        return "–"
    return typeset(str(Rate(rate.exponent) if 0 < rate.exponent < 0.5 else rate))


def difficulty(values: Distribution, must_fill: bool = False) -> str:
    case = Conditions(values, must_fill)
    if case.nothing_to_decide:
        return case.nothing_to_decide
    cwg = one_resource.algorithm_1(case)
    best = one_resource.best_possible(case)
    floor = one_resource.lower_bound(case)
    ce = one_resource.ce_at_a_gap(case)
    parts = [f"As the number of requests $T$ grows, CwG's regret {cwg.predicate} ({cwg.source})."]
    parts.append(_what_data_tells(values) if values.beta_estimated and values.delta else cwg.note)
    if best.rate != cwg.rate:
        parts.append(
            f"In the long run the best policy's regret {best.predicate} ({best.source}). {best.note}"
        )
    if floor.rate is not None and values.beta > 0:
        parts.append(
            f"On some values with edges this thin, no policy beats {floor.rate} for every stock "
            f"({floor.source})."
        )
    if ce.rate is not None and values.gaps:
        parts.append(f"CE's regret {ce.predicate} when the stock ends at a gap ({ce.source}).")
    if values.outer_beta > values.beta:
        parts.append(
            f"The outermost edges are thinner (β = {values.outer_beta:g}), which matters only with almost "
            "no stock, or stock for almost everyone."
        )
    return typeset(" ".join(part.strip() for part in parts if part))


def _what_data_tells(values: Distribution) -> str:
    low, high = values.beta_range
    if not values.gaps:
        return "That holds whatever β is. With no gap there is no edge to measure, so the data cannot tell β."
    if high == math.inf:
        return (
            "That holds whatever β is. The data cannot tell β: the values beside a gap are too few "
            "or too uneven."
        )
    powers = dict.fromkeys(f"{edge_exponent(beta):.2g}" for beta in (low, high))
    return (
        f"That holds whatever β is. On smooth values with β of {_beta(values)}, the power of T would be "
        f"{' to '.join(powers)}."
    )
