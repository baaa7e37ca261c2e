"""Sources as editable tables, and back."""

from dataclasses import astuple

import pandas as pd

from drama_core._utils.errors import IncompleteRow, InputError
from drama_core.distributions.clusters import Cluster
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.experiments.scenarios.value_sources import Designed, Gaps
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.io.fulfillment.warehouse import Warehouse

WAREHOUSE_COLUMNS = ["Name", "Latitude", "Longitude", "Stock"]
CLUSTER_COLUMNS = ["From", "To", "Mass", "β at the lower edge", "β at the upper edge"]


def require(rows: pd.DataFrame, columns: list[str]) -> None:
    for column in columns:
        missing = rows[column].isna().to_numpy()
        if missing.any():
            row = missing.argmax() + 1
            raise IncompleteRow(f"Row {row} has no “{column}” yet. Fill it in or delete the row.")


def cluster_table(source: Designed) -> pd.DataFrame:
    return pd.DataFrame(
        [astuple(cluster) for cluster in source.clusters], columns=CLUSTER_COLUMNS, dtype=float
    )


def clusters_from(rows: pd.DataFrame) -> tuple[Cluster, ...]:
    require(rows, CLUSTER_COLUMNS[:3])
    if rows.empty:
        raise InputError("There are no clusters. Add a row.")
    return tuple(Cluster(*row) for row in rows.astype(float).fillna(0.0).to_numpy().tolist())


def gaps_from(rows: pd.DataFrame) -> Gaps:
    require(rows, ["From", "To"])
    return tuple((low, high) for low, high in rows[["From", "To"]].astype(float).to_numpy().tolist())


def warehouse_table(scenario: Scenario) -> pd.DataFrame:
    return pd.DataFrame(
        [astuple(site) for site in scenario.problem_as(Fulfillment).warehouses], columns=WAREHOUSE_COLUMNS
    )


def with_warehouses(scenario: Scenario, rows: pd.DataFrame) -> Scenario:
    """Typing a stock ends the division by nearest demand; moving or deleting a warehouse does not."""
    assert isinstance(scenario.source, Shipping)
    require(rows, WAREHOUSE_COLUMNS[:3])
    sites = tuple(Warehouse(*row) for row in rows.fillna({"Stock": 0}).itertuples(index=False))
    before = warehouse_table(scenario)["Stock"].reindex(rows.index, fill_value=0)
    if scenario.source.by_nearest_demand and (rows["Stock"].fillna(0) == before).all():
        return scenario.with_source(warehouses=sites)
    scenario = scenario.with_budget(sum(site.stock for site in sites))
    return scenario.with_source(warehouses=sites, by_nearest_demand=False)


def with_new_warehouse(scenario: Scenario, site: Warehouse) -> Scenario:
    return scenario.with_source(warehouses=(*scenario.problem_as(Fulfillment).warehouses, site))


def with_stock_rule(scenario: Scenario, by_nearest_demand: bool) -> Scenario:
    return scenario.with_source(
        warehouses=scenario.problem_as(Fulfillment).warehouses, by_nearest_demand=by_nearest_demand
    )
