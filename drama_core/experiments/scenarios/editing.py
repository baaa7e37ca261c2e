"""Sources as editable tables, and back."""

from collections.abc import Sequence
from dataclasses import astuple, replace

import numpy as np
import pandas as pd

from drama_core._utils.errors import IncompleteRow, InputError
from drama_core.distributions.clusters import Cluster
from drama_core.distributions.distribution import Distribution
from drama_core.experiments.scenarios.value_sources import Designed, Gaps
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.stock import products_of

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


def warehouse_table(sites: Sequence[Warehouse]) -> pd.DataFrame:
    """The stock is blank until some is typed. Stock by product shows as its total."""
    listed = [(site.name, site.lat, site.lon, float(site.units)) for site in sites]
    rows = pd.DataFrame(listed, columns=WAREHOUSE_COLUMNS)
    return rows if rows["Stock"].any() else rows.assign(Stock=np.nan)


def warehouses_from(rows: pd.DataFrame, before: Sequence[Warehouse] = ()) -> tuple[Warehouse, ...]:
    """A row's index is its position in `before`, whose stock by product it keeps."""
    require(rows, WAREHOUSE_COLUMNS[:3])
    sites = [Warehouse(*row) for row in rows.fillna({"Stock": 0}).itertuples(index=False)]
    if not products_of(before):
        return tuple(sites)
    stocks = {at: site.stock for at, site in enumerate(before)}
    kept = tuple(replace(site, stock=stocks.get(at, {})) for at, site in zip(rows.index, sites, strict=True))
    if [site.units for site in kept] != [site.units for site in sites]:
        raise InputError(
            "This stock is the total of several products. Put it back, and change theirs on Route."
        )
    return kept


def stock_grid(sites: Sequence[Warehouse]) -> pd.DataFrame:
    """A row for each product. A warehouse's column is headed by its position, since any name is allowed."""
    products = products_of(sites)
    stocks = [{} if isinstance(site.stock, int) else site.stock for site in sites]
    units = {str(at): [float(stock.get(name, 0)) for name in products] for at, stock in enumerate(stocks)}
    return pd.DataFrame({"Product": products, **units})


def stocked_from(rows: pd.DataFrame, sites: Sequence[Warehouse]) -> tuple[Warehouse, ...]:
    """With no rows, there is no stock by product."""
    require(rows, ["Product"])
    names = rows["Product"].str.strip()
    if names.duplicated().any():
        raise InputError(f"“{names[names.duplicated()].iloc[0]}” has two rows. Keep one.")
    stocks = (dict(zip(names, rows[str(at)].fillna(0), strict=True)) for at in range(len(sites)))
    return tuple(replace(site, stock=stock or 0) for site, stock in zip(sites, stocks, strict=True))


def gap_table(values: Distribution) -> pd.DataFrame:
    rows = [
        (
            gap.low,
            gap.high,
            float(values.quantile(gap.quantile + 1e-12) - values.quantile(gap.quantile)),
            gap.quantile,
        )
        for gap in values.gaps
    ]
    return pd.DataFrame(rows, columns=["From", "To", "Widest empty part", "Share below"], dtype=float)


def stock_splits(values: Distribution, warehouses: bool) -> dict[str, float]:
    """Shares B/T worth trying, by name: the widest gaps first."""
    gaps = gap_table(values).nlargest(5, "Widest empty part")
    splits = {f"{1 - below:.1%}, at a gap": 1 - below for below in gaps["Share below"].tolist()}
    if warehouses:
        nearer = 1 - float(values.mass_below(0.0))
        splits[f"{nearer:.1%}, its nearest demand"] = nearer
    return splits | {f"{share:.0%}": share for share in (0.5, 0.25, 0.75)}
