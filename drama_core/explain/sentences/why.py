"""The sentences of the Why page."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from drama_core._utils.differences import clear_sign
from drama_core._utils.story import Story
from drama_core._utils.text import amount, listing, percent
from drama_core.experiments.decision_costs import Choice, Situation, total_cost
from drama_core.experiments.halfway_choice import BETAS, HORIZONS, Endings, Growth
from drama_core.problems.multisecretary.compensation import CostGrid
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.results import Estimate

RAMS = "RAMS ∞"
NEGLIGIBLE = 1e-6  # of the range of the values
Grids = Mapping[str, CostGrid]
Choices = Mapping[str, Choice]

COSTS_GUIDE = (
    "A **state** is a request's number together with the stock left. At 0 the stock is being spent at an "
    "even pace. Above 0 there is stock to spare, and below it stock is short.\n\n"
    "The colour shows what the policy's one decision in that state costs against hindsight, on average over "
    "the request and all that follow. All maps share one scale, which is stretched at its low end. In the "
    "grey area there is nothing to decide, because the stock is gone or covers every request left.\n\n"
    "The strip under a map adds up the costs of the states that the policy's paths pass through. Its end is "
    "the policy's regret. Every number is exact. This is the argument of the paper's Theorem 3."
)
ENDINGS_GUIDE = (
    "You see the whole first half at once, and choose how many of its best requests to take. Then you see "
    "the whole second half, and take the best of it with the stock left. No real policy knows as much, so "
    "none can lose less than you would on average. That average is the **halfway bound**.\n\n"
    "The rich second half has one standard deviation more high values than expected, and the poor one has "
    "that many fewer. About one second half in six is at least as rich, and one in six at least as poor.\n\n"
    "The bound is estimated by simulation, and its bars are 95% intervals. The best possible is exact. "
    "**β** says how thin the values get beside a gap: 0 is a sharp edge. This is the argument of the "
    "paper's Theorem 1."
)
ONE_SPLIT = (
    "**What one split does not prove.** The bound counts one moment of doubt, and a real policy is in doubt "
    "at every request. So the best possible is above the bound, which does not say by how much. With "
    "sharp edges (β = 0) the bound stops growing. The paper proves that regret still grows there, like the "
    "logarithm of the number of requests, but one split cannot show that. "
    "The theorem is about the hardest values and stock for each β, and yours may be easier. A curve "
    "over a few sizes illustrates a rate of growth, and does not prove it."
)


def _share_cheapest(grids: Grids) -> float:
    """Of the states drawn, the share in which no other policy's decision costs less than RAMS's."""
    least = grids[RAMS]
    rounding = 1e-6 * np.nanmax(least.cost) + 1e-12
    beaten = np.zeros(least.cost.shape, dtype=bool)
    for each in grids.values():
        _, rows, own_rows = np.intersect1d(least.periods_left, each.periods_left, return_indices=True)
        beaten[rows] |= each.cost[own_rows] < least.cost[rows] - rounding
    return 1 - float(beaten[least.budgets >= 0].mean())


def costs_headline(grids: Grids, words: Story) -> str:
    own = f"{words.amount(total_cost(grids[RAMS]))} {words.run}"
    others = {name: total_cost(each) for name, each in grids.items() if name != RAMS}
    if not others:
        return f"The costs of {RAMS}'s decisions add up to its regret, {own}."
    if (share := _share_cheapest(grids)) < 1:
        cheapest = f"In {percent(share)} of the states, no policy's next decision costs less than {RAMS}'s."
        return f"{cheapest} Its costs add up to its regret, {own}."
    worst = max(others, key=others.__getitem__)
    return (
        f"Whatever the time and the {words.stock} left, no policy's next decision costs less than {RAMS}'s. "
        f"The costs add up to the regret: {own} for {RAMS}, and {words.amount(others[worst])} for {worst}."
    )


def state_sentence(choices: Choices, situation: Situation, problem: Multisecretary, words: Story) -> str:
    """Each policy's decision in one state, and why RAMS's is the cheapest."""
    left, unit = words.count_requests(problem.horizon - situation.period + 1), words.unit
    best = choices[RAMS]
    sentences = [
        f"**At the ✕, {words.count_items(situation.stock)} must last for {left}.** One saved for later "
        f"would earn {amount(best.threshold, unit)} on average, so {RAMS} takes anything worth more. That "
        f"decision costs {_cost(best.cost, problem, unit)}."
    ]
    for name, each in choices.items():
        if name == RAMS:
            continue
        threshold = f"{name}'s threshold of {amount(each.threshold, unit)}"
        if _take_the_same(each, best, problem):
            sentences.append(f"{threshold} takes the same {words.requests} as {RAMS}.")
        else:
            sentences.append(f"{threshold} costs {_cost(each.cost, problem, unit)}.")
    return " ".join(sentences)


def _cost(cost: float, problem: Multisecretary, unit: str) -> str:
    is_tiny = 0 < cost < NEGLIGIBLE * np.ptp(problem.values.usual_range)
    return "next to nothing" if is_tiny else amount(cost, unit)


def _take_the_same(one: Choice, other: Choice, problem: Multisecretary) -> bool:
    """Two thresholds in one gap do. On a single value, coins could still differ, and then so do the costs."""
    below = problem.values.mass_below([one.threshold, other.threshold])
    return math.isclose(*below, abs_tol=1e-12) and math.isclose(one.cost, other.cost, rel_tol=1e-6)


def inheritance(choices: Choices, situation: Situation, words: Story) -> str:
    """Why another policy's guarantee holds for RAMS."""
    text = (
        "**Why RAMS inherits other policies' guarantees.** To prove a limit on a policy's regret, suppose "
        f"that at every {words.request} it is in its costliest state, and add up those costs. "
        f"{RAMS} pays no more than that policy in any state, so the same sum limits its regret too."
    )
    costs = [f"{words.amount(each.dearest)} for {name}" for name, each in choices.items()]
    return (
        f"{text} At {words.request} {situation.period:,}, the highest cost in any state is {listing(costs)}."
    )


def optimal_sentence(grids: Grids, optimal: float, unit: str) -> str:
    regret = total_cost(grids[RAMS])
    if amount(optimal, unit) == amount(regret, unit) or clear_sign(regret - optimal, rounding=1e-9) <= 0:
        found = f"Here it gains next to nothing by that: both lose {amount(regret, unit)}."
    else:
        found = f"Here it loses {amount(optimal, unit)}, which is {percent(1 - optimal / regret)} less."
    return (
        f"**Why Optimal can still do better.** {RAMS} makes the decision that would be best if the whole "
        "future were revealed right afterwards. Optimal, the best possible policy, knows that it will not "
        f"be. It sometimes pays more now, to reach states where later decisions are cheaper. {found}"
    )


def frozen_note(grids: Grids, words: Story) -> str:
    return " ".join(
        f"{name} freezes its threshold for the last {words.count_requests(each.periods_left[-1] - 1)}. Their "
        "cost depends on an earlier state, so its map leaves them out."
        for name, each in grids.items()
        if each.periods_left[-1] > 1
    )


def no_map_note(names: list[str]) -> str:
    return (
        f"There is no exact map for {listing(names)}. A map needs a threshold that is set afresh from the "
        "time and the stock alone. The Regret page has every policy's regret."
    )


def costs_table(grids: Grids) -> pd.DataFrame:
    """A row for each policy in each state of its grid."""
    parts = []
    for name, each in grids.items():
        rows, columns = np.nonzero(each.budgets >= 0)
        state = {"periods_left": each.periods_left[rows], "stock": each.budgets[rows, columns]}
        found = {"compensation": each.cost[rows, columns], "probability": each.chance[rows, columns]}
        parts.append(pd.DataFrame({"policy": name, **state, **found}))
    return pd.concat(parts, ignore_index=True)


def growth_table(growth: Growth) -> pd.DataFrame:
    by_beta = {f"Halfway bound, β = {beta:g}": each for beta, each in growth.bounds_by_beta.items()}
    curves = {"Optimal": [Estimate(each) for each in growth.optimal], "Halfway bound": growth.bounds}
    rows = [
        (name, horizon, each.mean, each.margin)
        for name, curve in (curves | by_beta).items()
        for horizon, each in zip(HORIZONS, curve, strict=True)
    ]
    return pd.DataFrame(rows, columns=["policy", "horizon", "regret", "margin"])


def endings_headline(endings: Endings, taken: int, words: Story) -> str:
    rich, poor = (words.amount(regret) if regret else "nothing" for regret in endings.regrets(taken))
    verdict = "No choice suits" if max(endings.regrets(endings.compromise)) else "Here a choice can suit"
    return (
        f"You have seen half of the {words.requests}. With your choice, you lose {rich} if the second half "
        f"is rich and {poor} if it is poor. {verdict} both."
    )


def growth_sentence(growth: Growth, words: Story) -> str:
    most = words.count_requests(HORIZONS[-1])
    own = f"With your values and {most}, one split forced no loss on any path drawn."
    if bound := growth.bounds[-1].mean:
        own = (
            f"With {most}, even the best choice at halfway loses {words.amount(bound)} on average. No policy "
            "can beat this **halfway bound**."
        )
    sharp, thin = (growth.bounds_by_beta[beta] for beta in (BETAS[0], BETAS[-1]))
    return (
        f"{own} On two equal clusters, from {HORIZONS[0]:,} to {most}, it grows "
        f"{thin[-1].mean / thin[0].mean:.1f} times with thin edges (β = {BETAS[-1]:g}) and "
        f"{sharp[-1].mean / sharp[0].mean:.1f} times with sharp ones."
    )
