"""The figure that goes with each sweep, for the app and the batch command alike."""

import pandas as pd
import plotly.graph_objects as go

from drama_core.experiments.scaling import guarantees
from drama_core.plots.regimes import heat_map, regime_figure, setting_figure
from drama_core.plots.regret import budget_figure, scaling_figure
from drama_core.scenarios.scenario import Scenario

SETTING_TITLES = {"radius": "CwG's radius (the paper uses 2)", "futures": "Futures that RAMS samples, K"}


def sweep_of_setting(table: pd.DataFrame, setting: str, unit: str) -> go.Figure:
    return setting_figure(table, setting, SETTING_TITLES[setting], unit)


def sweep_figure(against: str, scenario: Scenario, table: pd.DataFrame, log: bool = True) -> go.Figure:
    unit = scenario.unit
    match against:
        case "budget":
            return budget_figure(table, scenario.source.gap_shares(), unit, scenario.share_title)
        case "both":
            return heat_map(table, next(iter(table["policy"]), ""), unit)
        case "regimes":
            return regime_figure(table)
        case "radius" | "futures":
            return sweep_of_setting(table, against, unit)
    return scaling_figure(table, unit, log, guarantees(scenario, table))
