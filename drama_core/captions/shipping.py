"""Describes fulfillment results."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from drama_core.captions.paths import net_regret
from drama_core.demand.fulfillment import Fulfillment
from drama_core.experiments.tasks import Point, Results, sampled_estimate
from drama_core.matching.hindsight import fewest_changes
from drama_core.model.results import Run
from drama_core.support.text import amount, count, significant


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
        saved = "–" if saving is None or point is points[0] else saving.shown(unit)
        row = {
            "Policy": point.policy,
            "Distance": amount(float(problem.distance(mine.reward).mean()), unit),
            "Regret": regret.shown(unit),
            "Saving against Nearest": f"{saved} ({saving.mean / base:z.1%})"
            if saving and saved != "–" and base > 0
            else saved,
            "Paths": f"{regret.paths:,}",
        }
        if problem.lost_orders:
            row["With lost orders"] = amount(float(problem.cost(mine.reward).mean()), unit)
        rows.append(row)
    return pd.DataFrame(rows)


def path_summary(problem: Fulfillment, name: str, run: Run, unit: str) -> str:
    rerouted = fewest_changes(problem, run.steps["type"].to_numpy(), run.steps["action"].to_numpy())
    text = f"{name} shipped {amount(float(problem.distance(run.reward)), unit)} on this path, "
    if rerouted:
        text += (
            f"{amount(net_regret(run), unit)} more than hindsight. Rerouting {count(rerouted, 'order')}, "
            "and no fewer, would match it."
        )
    else:
        text += "as little as hindsight."
    if problem.lost_orders:
        text += (
            f" Stock ran out for the last {count(problem.lost_orders, 'order')}, each costing "
            f"{amount(problem.lost_cost, unit)}."
        )
    return " ".join([text, *run.notes])


def decisions(problem: Fulfillment, runs: Mapping[str, Run]) -> pd.DataFrame:
    """A row for each policy and order."""
    names, tables = np.array(["lost", *(site.name for site in problem.warehouses)]), []
    for name, run in runs.items():
        steps = run.steps
        places = problem.demand.table.iloc[steps["type"]][["zip", "lat", "lon"]].reset_index(drop=True)
        table = pd.DataFrame(
            {"policy": name, "order": steps["period"], **places, "warehouse": names[steps["action"]]}
        )
        table["distance"] = significant((problem.lost_cost - steps["reward"]).where(steps["action"] > 0), 10)
        table["hindsight_warehouse"] = names[steps["hindsight_action"]]
        tables.append(table.assign(extra_distance=significant(steps["compensation"], 10)))
    return pd.concat(tables, ignore_index=True)
