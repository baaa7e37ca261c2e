"""Says where orders lie, for the Demand page."""

from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from drama_core._utils.arrays import Floats
from drama_core._utils.text import amount, markdown, percent
from drama_core.distributions.distribution import Distribution, Gap
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Observed

WHY_GAPS_MATTER = (
    "A **gap** is a range of values with few orders or none. Suppose that the stock runs out right at a "
    "gap. A simple policy then keeps changing its mind about the orders at both edges, and that is costly."
)
FEW = 0.1  # of the values; a gap that holds more does not split them into groups


def share_inside(values: Distribution, gap: Gap) -> float:
    """Return the share of the values that lie strictly between a gap's edges."""
    return max(float(values.mass_below(gap.high) - values.cdf(gap.low)), 0.0)


def gap_label(values: Distribution, gap: Gap) -> str:
    """Return the words that mark a gap in a figure."""
    inside = share_inside(values, gap)
    return f"gap: {'no' if inside == 0 else 'few' if inside <= FEW else f'{percent(inside)} of'} values"


def where_orders_lie(source: DistanceSaved) -> str:
    values = source.distribution()
    first, second = (markdown(site.name) for site in source.warehouses)
    nearer_first = 1 - float(values.cdf(0.0))
    nearer_second = float(values.mass_below(0.0))
    nearer, saved = ("cheaper from", "cost") if source.costs else ("nearer", "distance")
    level = 1 - nearer_first - nearer_second
    if max(nearer_first, nearer_second) > 1 - 1e-12:
        return f"Every order is {nearer} {second if nearer_second > 0.5 else first}."
    split = (
        f"**{percent(nearer_first)}** are {nearer} {first} and **{percent(nearer_second)}** {nearer} {second}"
    )
    if level > 1e-12:
        same = "cost the same from both" if source.costs else "are as near to one as to the other"
        return f"Of all orders, {split}. The rest, in grey, {same}."
    if not values.gaps:
        return f"Orders are spread out, with no gap between them: {split}."
    if any(share_inside(values, gap) > FEW for gap in values.gaps):
        return f"Of all orders, {split}. {_inside_gaps(values)}"
    groups = len(values.gaps) + 1
    if groups == 2 and values.gaps[0].low <= 0 <= values.gaps[0].high:
        return f"Orders fall into two groups: {split}. {_inside_gaps(values)}"
    return f"Of all orders, {split}. By {saved} saved, they fall into {groups:,} groups with gaps between."


def _inside_gaps(values: Distribution) -> str:
    inside = sum(share_inside(values, gap) for gap in values.gaps)
    holder = "The gaps hold" if len(values.gaps) > 1 else "The gap holds"
    return f"{holder} {percent(inside) if inside > 1e-12 else 'none'} of them."


def where_values_lie(values: Distribution) -> str:
    if values.low == values.high:
        return f"Every value is {amount(values.low)}."
    if not values.gaps:
        return f"The values run from {amount(values.low)} to {amount(values.high)}, with no gap."
    gap = values.widest_gaps(1)[0]

    low = _edge(gap.low, ROUND_CEILING, values.cdf)
    high = _edge(gap.high, ROUND_FLOOR, values.mass_below)
    split = (
        f"**{percent(float(values.cdf(gap.low)))}** are up to {low} and "
        f"**{percent(1 - float(values.mass_below(gap.high)))}** are {high} or more"
    )
    inside = share_inside(values, gap)
    between = (
        f"The rest, **{percent(inside)}**, lie in between." if inside > 1e-12 else "None lie in between."
    )
    if any(share_inside(values, each) > FEW for each in values.gaps):
        return f"Of all values, {split}. {between}"
    if len(values.gaps) == 1:
        return f"The values fall into two groups: {split}. {between}"
    return f"The values fall into {len(values.gaps) + 1:,} groups. Around the widest gap, {split}. {between}"


def _edge(value: float, into_the_gap: str, share_at: Callable[[float], Floats]) -> str:
    """A gap's edge, with as few digits as keep the share stated for it true."""
    contexts = [Context(prec=digits, rounding=into_the_gap) for digits in range(3, 18)]
    texts = [amount(value), *(f"{each.create_decimal(str(value)):,f}" for each in contexts)]
    return next(
        text for text in texts if abs(share_at(float(text.replace(",", ""))) - share_at(value)) < 1e-9
    )


def guide(source: Observed | DistanceSaved) -> str:
    if isinstance(source, Observed):
        return f"The chart shows how common each value is. Stock goes to the highest.\n\n{WHY_GAPS_MATTER}"
    first, second = (markdown(site.name) for site in source.warehouses)
    nearer, saved = ("cheaper", "cost") if source.costs else ("nearer", "distance")
    return (
        f"Each dot is a place, sized by its orders, in the colour of the {nearer} warehouse. "
        f"An order's **value** is the {saved} saved by shipping it from {first} rather than {second}. "
        f"The bars count orders by that value. The stock at {first} should go to the orders that save most. "
        f"It covers every order to the right of the dashed line.\n\n{WHY_GAPS_MATTER}"
    )
