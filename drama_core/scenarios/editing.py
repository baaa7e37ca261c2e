"""Sources as editable tables, and back."""

from dataclasses import astuple

import pandas as pd

from drama_core.distributions.clusters import Cluster
from drama_core.errors import InputError
from drama_core.scenarios.sources import Designed, Gaps

CLUSTER_COLUMNS = ["From", "To", "Mass", "β at the lower edge", "β at the upper edge"]


def require(rows: pd.DataFrame, columns: list[str]) -> None:
    for column in columns:
        missing = rows[column].isna().to_numpy()
        if missing.any():
            raise InputError(f"Row {missing.argmax() + 1} has no “{column}”. Fill it in or delete the row.")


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
