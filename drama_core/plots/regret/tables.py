"""The figure that goes with a table of regrets. It goes by the columns alone, so a CSV file will do."""

import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.errors import InputError
from drama_core._utils.story import Story
from drama_core.experiments.scenarios.base import SourceBase
from drama_core.plots import style
from drama_core.plots.regret.figures import (
    SETTING_TITLES,
    amount_figure,
    budget_figure,
    comparison_figure,
    setting_figure,
)
from drama_core.plots.regret.growth import scaling_figure
from drama_core.plots.regret.regimes import heat_map, regime_figure

AXES = ("horizon", "share", "gap", "beta", "amount", *SETTING_TITLES)


def table_figure(table: pd.DataFrame, unit: str, words: Story) -> go.Figure:
    table = _completed(table)
    varying = [column for column in AXES if column in table and table[column].nunique() > 1]
    if table.duplicated(["policy", *varying]).any():
        raise InputError(
            "The table has several rows for one policy at one point. "
            "Keep one of each, or give them different names in `policy`."
        )
    order = {name: place for place, name in enumerate(table["policy"].unique())}
    table = table.assign(place=table["policy"].map(order)).sort_values(["place", *varying])
    with style.looks_for(order):
        match varying:
            case []:
                return comparison_figure(table, unit)
            case ["horizon"]:
                return scaling_figure(table, unit, requests=words.requests)
            case ["amount"]:
                return amount_figure(table, unit, "How much is wrong")
            case ["share"]:
                return budget_figure(table, [], unit, SourceBase().share_title(words))
            case ["horizon", "share"]:
                first = next(iter(order))
                return heat_map(table[table["policy"] == first], first, unit, words)
            case ["beta"] | ["gap", "beta"] if (
                "gap" in table and table.loc[table["gap"] > 0, "gap"].nunique() < 2
            ):
                return regime_figure(table, unit)
            case [setting] if setting in SETTING_TITLES:
                return setting_figure(table, setting, unit)
    raise InputError(
        f"No figure shows regret against {' and '.join(varying)}. Keep one value of {varying[-1]}."
    )


def _completed(table: pd.DataFrame) -> pd.DataFrame:
    """With names as plain text, and the columns of uncertainty that a user may have dropped."""
    table = table.reset_index(drop=not {"policy", *AXES} & (set(table.index.names) - set(table.columns)))
    if missing := [column for column in ("policy", "regret") if column not in table]:
        raise InputError(
            f"The table has no column `{missing[0]}`. Pass one from dc.compare or dc.scaling, or a run."
        )
    if table.empty:
        raise InputError("The table has no rows. Check the filter that made it.")
    for column in ("regret", "stderr", "margin", *AXES):
        if column in table and not pd.api.types.is_numeric_dtype(table[column]):
            raise InputError(f"The column `{column}` is not all numbers. Convert it with pd.to_numeric.")
    if "margin" not in table:
        table["margin"] = 1.96 * table.get("stderr", 0.0)
    if "method" not in table:
        table["method"] = (table["margin"] == 0).map({True: "", False: "monte-carlo"})
    # The paper's panels draw one policy on several problems.
    names = table["series" if "series" in table else "policy"]
    return table.assign(policy=[style.literal(name) for name in names])
