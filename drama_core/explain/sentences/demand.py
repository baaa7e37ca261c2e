"""Says where orders lie, for the Demand page."""

from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import NamedTuple

from drama_core._utils.arrays import Floats
from drama_core._utils.story import NEUTRAL, Story, capital
from drama_core._utils.text import amount, markdown, percent, with_unit
from drama_core.distributions.distribution import Distribution, Gap
from drama_core.experiments.scenarios.value_sources import DistanceSaved, Observed

FEW = 0.1  # of the values; a gap that holds more does not split them into groups


def share_inside(values: Distribution, gap: Gap) -> float:
    """Return the share of the values that lie strictly between a gap's edges."""
    return max(float(values.mass_below(gap.high) - values.cdf(gap.low)), 0.0)


def gap_label(values: Distribution, gap: Gap) -> str:
    """Return the words that mark a gap in a figure."""
    inside = share_inside(values, gap)
    return f"gap: {'no' if inside == 0 else 'few' if inside <= FEW else f'{percent(inside)} of'} values"


class Finding(NamedTuple):
    """A headline with two numbers at most, and what goes under the figure."""

    headline: str
    remark: str = ""


def where_orders_lie(source: DistanceSaved, story: Story = NEUTRAL) -> Finding:
    values, words = source.distribution(), source.words(story).md
    first, second = (markdown(site.name) for site in source.warehouses)
    nearer_first = 1 - float(values.cdf(0.0))
    nearer_second = float(values.mass_below(0.0))
    nearer, saved = ("cheaper from", "cost") if source.costs else ("nearer", "distance")
    level = 1 - nearer_first - nearer_second
    if max(nearer_first, nearer_second) > 1 - 1e-12:
        return Finding(f"Every {words.request} is {nearer} {second if nearer_second > 0.5 else first}.")
    split = (
        f"**{percent(nearer_first)}** are {nearer} {first} and **{percent(nearer_second)}** {nearer} {second}"
    )
    plainly, orders = f"Of all {words.requests}, {split}.", capital(words.requests)
    if level > 1e-12:
        same = "cost the same from both" if source.costs else "are as near to one as to the other"
        return Finding(f"{plainly} The rest, in grey, {same}.")
    if not values.gaps:
        return Finding(f"{orders} are spread out, with no gap between them: {split}.")
    inside = sum(share_inside(values, gap) for gap in values.gaps)
    holder = "The gaps hold" if len(values.gaps) > 1 else "The gap holds"
    held = f"{holder} {percent(inside) if inside > 1e-12 else 'none'} of the {words.requests}."
    if any(share_inside(values, gap) > FEW for gap in values.gaps):
        return Finding(plainly, held)
    groups = len(values.gaps) + 1
    if groups == 2 and values.gaps[0].low <= 0 <= values.gaps[0].high:
        return Finding(f"{orders} fall into two groups: {split}.", held)
    return Finding(plainly, f"By {saved} saved, they fall into {groups:,} groups with gaps between.")


def where_values_lie(values: Distribution, story: Story = NEUTRAL) -> Finding:
    words = story.md
    if values.low == values.high:
        return Finding(f"Every value is {words.amount(values.low)}.")
    if not values.gaps:
        ends = f"{words.amount(values.low)} to {words.amount(values.high)}"
        return Finding(f"The values run from {ends}, with no gap.")
    gap = values.widest_gaps(1)[0]
    low = with_unit(_edge(gap.low, ROUND_CEILING, values.cdf), words.unit)
    high = with_unit(_edge(gap.high, ROUND_FLOOR, values.mass_below), words.unit)
    inside = share_inside(values, gap)
    between = (
        f"The rest, **{percent(inside)}**, lie in between." if inside > 1e-12 else "None lie in between."
    )
    split = (
        f"Of all values, **{percent(float(values.cdf(gap.low)))}** are up to {low} and "
        f"**{percent(1 - float(values.mass_below(gap.high)))}** are {high} or more. {between}"
    )
    widest = f"{'The' if len(values.gaps) == 1 else 'The widest'} gap runs from **{low}** to **{high}**."
    if any(share_inside(values, each) > FEW for each in values.gaps):
        return Finding(widest, split)
    return Finding(
        f"The values fall into {'two' if len(values.gaps) == 1 else 'several'} groups. {widest}", split
    )


def _edge(value: float, into_the_gap: str, share_at: Callable[[float], Floats]) -> str:
    """A gap's edge, with as few digits as keep the share stated for it true."""
    contexts = [Context(prec=digits, rounding=into_the_gap) for digits in range(3, 18)]
    texts = [amount(value), *(f"{each.create_decimal(str(value)):,f}" for each in contexts)]
    return next(
        text for text in texts if abs(share_at(float(text.replace(",", ""))) - share_at(value)) < 1e-9
    )


def guide(source: Observed | DistanceSaved, story: Story) -> str:
    words = source.words(story).md
    gaps = (
        f"A **gap** is a range of values with few {words.requests} or none. Suppose that the "
        f"{words.stock_that('runs', 'run')} out right at a gap. A simple policy then keeps changing its mind "
        f"about the {words.requests} at both edges, and that is costly."
    )
    if isinstance(source, Observed):
        goes = capital(words.stock_that("goes", "go"))
        return f"The chart shows how common each value is. {goes} to the highest.\n\n{gaps}"
    first, second = (markdown(site.name) for site in source.warehouses)
    nearer, saved = ("cheaper", "cost") if source.costs else ("nearer", "distance")
    return (
        f"Each dot is a place, sized by its {words.requests}, in the colour of the {nearer} warehouse. "
        f"The **value** of one {words.request} is the {saved} saved by shipping it "
        f"from {first} rather than {second}. "
        f"The bars count {words.requests} by that value. The {words.stock} at {first} should go to those "
        f"that save most. There is enough for all to the right of the dashed line.\n\n{gaps}"
    )
