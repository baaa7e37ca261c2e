"""Says where orders lie, for the Demand page."""

from drama_core.distributions.distribution import Distribution
from drama_core.scenarios.value_sources import DistanceSaved, Observed
from drama_core.support.text import amount, markdown

WHY_GAPS_MATTER = (
    "A **gap** is a range of values with few orders or none. When the stock runs out right at a gap, a "
    "small change in what is left makes the obvious policy's threshold leap across it, and that is costly."
)


def percent(share: float) -> str:
    """Never rounds some to none, or most to all."""
    if 1e-12 < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 - 1e-12 else f"{share:z.0%}"


def where_orders_lie(source: DistanceSaved) -> str:
    values = source.distribution()
    first, second = (markdown(site.name) for site in source.warehouses)
    nearer_second = float(values.mass_below(0.0))
    if min(nearer_second, 1 - nearer_second) < 1e-12:
        return f"Every order is nearer {second if nearer_second > 0.5 else first}."
    split = (
        f"**{percent(1 - nearer_second)}** are nearer {first} and "
        f"**{percent(nearer_second)}** nearer {second}"
    )
    if not values.gaps:
        return f"Orders are spread out, with no gap between them: {split}."
    groups = len(values.gaps) + 1
    if groups == 2 and values.gaps[0].low <= 0 <= values.gaps[0].high:
        return f"Orders fall into two groups: {split}. Few lie in between."
    return f"Of all orders, {split}. By how much nearer, they fall into {groups:,} groups with gaps between."


def where_values_lie(values: Distribution) -> str:
    if values.low == values.high:
        return f"Every value is {amount(values.low)}."
    if not values.gaps:
        return f"The values run from {amount(values.low)} to {amount(values.high)}, with no gap."
    gap = values.widest_gaps(1)[0]
    split = (
        f"**{percent(gap.quantile)}** are up to {amount(gap.low)} and "
        f"**{percent(1 - gap.quantile)}** are {amount(gap.high)} or more"
    )
    if len(values.gaps) == 1:
        return f"The values fall into two groups: {split}. Few lie in between."
    return f"The values fall into {len(values.gaps) + 1:,} groups. Around the widest gap, {split}."


def guide(source: Observed | DistanceSaved) -> str:
    if isinstance(source, Observed):
        return f"The chart shows how common each value is. Stock goes to the highest.\n\n{WHY_GAPS_MATTER}"
    first, second = (markdown(site.name) for site in source.warehouses)
    return (
        "Each dot is a place, sized by its orders, in the colour of the nearer warehouse. "
        f"An order's **value** is the distance saved by shipping it from {first} rather than {second}. "
        f"The bars count orders by that value. The stock at {first} should go to the orders that save most, "
        f"and the dashed line shows how far it reaches.\n\n{WHY_GAPS_MATTER}"
    )
