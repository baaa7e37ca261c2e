"""The figure that goes with each sweep, for the app and the batch command alike."""

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments.scaling import guarantees
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.what_if import DIALS
from drama_core.experiments.tasks import FLOOR
from drama_core.explain.sentences.what_if import WORDS, amount_text
from drama_core.plots.regret.curves import curves_figure, policy_lines
from drama_core.plots.regret.figures import budget_figure, scaling_figure
from drama_core.plots.regret.regimes import heat_map, regime_figure
from drama_core.plots.regret.what_if import amount_figure

SETTING_TITLES = {"radius": "CwG's radius (the paper uses 2)", "futures": "Futures that RAMS simulates"}


def sweep_of_setting(table: pd.DataFrame, setting: str, unit: str, explained: bool = False) -> go.Figure:
    """Regret against one policy's setting; the other policies are level lines."""
    lines = policy_lines(table, setting, unit, explained=explained)
    return curves_figure(lines, SETTING_TITLES[setting], unit, log_x=True)


def sweep_figure(
    against: str,
    scenario: Scenario,
    table: pd.DataFrame,
    log: bool = True,
    floor: pd.DataFrame | None = None,
    narrow: bool = False,
) -> go.Figure:
    """A `narrow` figure has room only for the policies' names."""
    unit = scenario.unit
    explained = not narrow
    if scenario.is_misinformed and explained:
        table = table.assign(tagline=table["policy"].map({FLOOR: "knows the truth"}))
    match against:
        case "budget":
            shares = scenario.source.gap_shares()
            return budget_figure(table, shares, unit, scenario.share_title, floor, explained)
        case "both":
            return heat_map(table, next(iter(table["policy"]), ""), unit)
        case "amount":
            now = scenario.supposed
            ticks = {each: amount_text(now.kind, each) for each in DIALS[now.kind].amounts}
            return amount_figure(table, unit, WORDS[now.kind].control, ticks, now.amount)
        case "regimes":
            return regime_figure(table, sketched=True, narrow=narrow)
        case "radius" | "futures":
            return sweep_of_setting(table, against, unit, explained)
    proved = None if narrow else guarantees(scenario, table)
    return scaling_figure(table, unit, log, proved, floor=floor, explained=explained)
