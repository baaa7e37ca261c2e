"""A network scenario as editable tables, and back."""

import numpy as np
import pandas as pd

from drama_core._utils.errors import InputError
from drama_core.experiments.scenarios.editing import require
from drama_core.experiments.scenarios.products import Products
from drama_core.experiments.scenarios.scenario import Scenario

PRODUCT_COLUMNS = ["Product", "Reward", "Probability"]


def _source(scenario: Scenario) -> Products:
    assert isinstance(scenario.source, Products)
    return scenario.source


def product_table(scenario: Scenario) -> pd.DataFrame:
    """Where probabilities change by period, their mean is shown."""
    source = _source(scenario)
    facts = source.products, source.rewards, np.mean(source.probabilities, axis=0)
    uses = pd.DataFrame(
        source.consumption, columns=[f"Uses {name}" for name in source.resources], dtype=float
    )
    return pd.concat([pd.DataFrame(dict(zip(PRODUCT_COLUMNS, facts, strict=True))), uses], axis=1)


def with_products(scenario: Scenario, rows: pd.DataFrame) -> Scenario:
    """An edited probability rescales that product's pattern over time; a new product's is flat."""
    require(rows, PRODUCT_COLUMNS)
    if rows.empty:
        raise InputError("There are no products. Add a row.")
    before = pd.DataFrame(_source(scenario).probabilities)
    pattern = (before / before.mean()).reindex(columns=rows.index).fillna(1.0).to_numpy()
    return _edited(scenario).with_source(
        products=tuple(rows["Product"].tolist()),
        rewards=tuple(rows["Reward"].astype(float).tolist()),
        probabilities=_rows(pattern * rows["Probability"].to_numpy(dtype=float)),
        consumption=_rows(rows.iloc[:, len(PRODUCT_COLUMNS) :].astype(float).fillna(0.0).to_numpy()),
    )


def resource_table(scenario: Scenario) -> pd.DataFrame:
    return pd.DataFrame({"Resource": _source(scenario).resources, "Capacity": _source(scenario).capacity})


def with_resources(scenario: Scenario, rows: pd.DataFrame) -> Scenario:
    require(rows, ["Resource", "Capacity"])
    if rows.empty:
        raise InputError("There are no resources. Add a row.")
    before = pd.DataFrame(_source(scenario).consumption)
    for index in before.columns.difference(rows.index):
        if before[index].any():
            raise InputError(
                f"Products use {_source(scenario).resources[index]}. Set those uses to 0 before deleting it."
            )
    uses = before.reindex(columns=rows.index).fillna(0.0)
    return _edited(scenario).with_source(
        resources=tuple(rows["Resource"].tolist()),
        capacity=tuple(rows["Capacity"].astype(float).tolist()),
        consumption=_rows(uses.to_numpy()),
    )


def _edited(scenario: Scenario) -> Scenario:
    return scenario if _source(scenario).uploaded else scenario.but(name="Your network")


def _rows(table: np.ndarray) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, table.tolist()))
