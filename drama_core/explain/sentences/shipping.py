"""Describes fulfillment results."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from drama_core._utils.differences import NO_CLEAR_DIFFERENCE, clear_sign, compare
from drama_core._utils.story import Story
from drama_core._utils.text import amount, count, listing, percent, significant
from drama_core.experiments.tasks import Point, Results, sampled_estimate
from drama_core.explain.sentences.earnings import share_of_hindsight
from drama_core.explain.sentences.paths import net_regret
from drama_core.io.fulfillment.problem import TIE_BREAK, Fulfillment
from drama_core.problems.matching.hindsight import fewest_changes
from drama_core.problems.results import Estimate, Run

AMPLE = 2  # times the orders
GUIDE = """\
Each warehouse has a **price**: an amount that the policy adds to every trip from there, to spare stock
that is running short. A request ships from the warehouse with the least cost plus price. A trip's cost is its
distance, unless you have entered rates.

- A **territory** is the area that a warehouse would serve at those prices. A rising price shrinks it, and a
  warehouse with no stock has none. The dotted lines are where the borders would lie with no prices.
- A **dot** is a request, in the colour of the warehouse that shipped it. A cross is a request that went
  unshipped, because all stock was gone.
- A **ring** marks a costly choice, in the colour of the warehouse that hindsight would have used.
- The still map shows the territories at one request: the costliest of the second half, up to the next time
  that a warehouse runs out. **Play** shows every request in turn.

Only differences between prices matter, so the lowest is shown as 0. Nearest sets no prices. A policy that
follows a plan may split the requests of a place that lies right on a border."""


def comparison(problem: Fulfillment, points: Sequence[Point], results: Results, unit: str) -> pd.DataFrame:
    """`points[0]` is Nearest. Savings are paired: the same orders under both policies."""
    nearest, rows = points[0].outcomes(results), []
    for point in points:
        mine = point.outcomes(results)
        regret = point.estimate(results)
        if mine is None or regret is None or nearest is None:
            continue
        common = min(len(mine.reward), len(nearest.reward))
        saving = sampled_estimate(mine.reward[:common] - nearest.reward[:common])
        base = float(problem.distance(nearest.reward[:common]).mean())
        shipped = float(problem.distance(mine.reward).mean())
        row = {
            "Policy": point.policy,
            _shipped(problem).capitalize(): amount(shipped, unit),
            "Regret": regret.shown(unit),
            "Share of hindsight's": share_of_hindsight(regret.mean, regret.mean - shipped),
            "Saving against Nearest": "–" if point is points[0] else _saving(saving, base, unit),
            "Paths": f"{regret.paths:,}",
        }
        if problem.lost_orders:
            row["With unshipped orders"] = amount(float(problem.cost(mine.reward).mean()), unit)
        rows.append(row)
    return pd.DataFrame(rows)


def _saving(saving: Estimate | None, base: float, unit: str) -> str:
    if saving is None:
        return "–"
    rounding = 1e-9 * base
    if clear_sign(saving.mean, saving.margin, rounding):
        return f"{saving.shown(unit)} ({saving.mean / base:z.1%})" if base > 0 else saving.shown(unit)
    return (
        f"{NO_CLEAR_DIFFERENCE} ({saving.shown(unit)})" if saving.margin > rounding else NO_CLEAR_DIFFERENCE
    )


def verdict(problem: Fulfillment, name: str, runs: Mapping[str, Run], story: Story) -> str:
    """How far the policy shipped beyond the least possible, and what share of that it is."""
    words, run = story.md, runs[name]
    if not problem.decided:
        return f"No warehouse has {words.stock}, so every {words.request} goes unshipped."
    extra, least = _extra(problem, run), float(problem.distance(run.hindsight))
    if problem.stock.sum() > AMPLE * problem.horizon and not any(
        _extra(problem, each) for each in runs.values()
    ):
        return (
            f"No warehouse runs short, with only {words.count_requests(problem.horizon)} to ship. "
            "To see the policies differ, lower **Total stock** under *Orders, stock and examples*."
        )
    share = f", or {amount(100 * extra / least)}%," if least > 0 else ""
    beyond = f"**{words.amount(extra)}**{share} more than" if extra else "**no more** than"
    verb = "ships" if problem.measure.rates is None else "pays"
    text = f"{name} {verb} {beyond} the least possible {_shipped(problem)}."
    if name != "Nearest" and "Nearest" in runs:
        how = ("just as well", "worse", "better")[compare(_extra(problem, runs["Nearest"]), extra)]
        text += f" Always using the nearest warehouse does {how}."
    return text


def path_summary(problem: Fulfillment, name: str, run: Run, story: Story) -> str:
    words = story.md
    rerouted = fewest_changes(problem, run.steps["type"].to_numpy(), run.steps["action"].to_numpy())
    verb = "shipped" if problem.measure.rates is None else "paid, at your rates,"
    text = f"{name} {verb} {words.amount(float(problem.distance(run.reward)))} in all. "
    text += f"Knowing every {words.request} in advance would have saved "
    if rerouted and _extra(problem, run):
        text += (
            f"{words.amount(net_regret(run))}. "
            f"That best plan sends {words.count_requests(rerouted)} from another warehouse."
        )
    else:
        text += "nothing."
    if problem.lost_orders:
        text += (
            f" The last {words.count_requests(problem.lost_orders)} went unshipped. Each counts as "
            f"{words.amount(problem.lost_cost)}."
        )
    return " ".join([text, *run.notes])


def stock_in_use(problem: Fulfillment) -> str:
    total = int(problem.stock.sum())
    shares = [f"{site.name} has {percent(site.units / max(total, 1))}" for site in problem.warehouses]
    return (
        f"{listing(shares)}. Every page uses these shares, and Fulfillment has {count(total, 'unit')} in all."
    )


def _extra(problem: Fulfillment, run: Run) -> float:
    """The regret, unless it is only what breaks the ties of a rate table."""
    return regret if (regret := net_regret(run)) > TIE_BREAK * problem.lost_cost * problem.decided else 0.0


def _shipped(problem: Fulfillment) -> str:
    return "distance" if problem.measure.rates is None else "cost"


def decisions(problem: Fulfillment, runs: Mapping[str, Run]) -> pd.DataFrame:
    """A row for each policy and order."""
    names, tables = np.array(["lost", *(site.name for site in problem.warehouses)]), []
    for name, run in runs.items():
        steps = run.steps
        places = problem.demand.table.iloc[steps["type"]][["zip", "lat", "lon"]].reset_index(drop=True)
        table = pd.DataFrame(
            {"policy": name, "order": steps["period"], **places, "warehouse": names[steps["action"]]}
        )
        table[_shipped(problem)] = significant(
            (problem.lost_cost - steps["reward"]).where(steps["action"] > 0), 10
        )
        table["hindsight_warehouse"] = names[steps["hindsight_action"]]
        tables.append(table.assign(**{f"extra_{_shipped(problem)}": significant(steps["compensation"], 10)}))
    return pd.concat(tables, ignore_index=True)
