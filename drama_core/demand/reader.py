"""Reads a CSV file of ZIP codes with demand, or of plain values."""

import io
from pathlib import Path

import pandas as pd

from drama_core.demand.demand import Demand
from drama_core.demand.zip_table import zip_table
from drama_core.errors import InputError


def read_demand(source: str | Path | bytes, weight: str | None = None) -> Demand:
    try:
        table = pd.read_csv(io.BytesIO(source) if isinstance(source, bytes) else source, dtype=str)
    except (OSError, ValueError) as error:
        raise InputError(f"The file could not be read ({error}). Save it as UTF-8 CSV.") from None
    zip_column = next((name for name in table if "zip" in name.lower()), None)
    numbers = table.drop(columns=zip_column or []).apply(pd.to_numeric, errors="coerce").dropna(axis=1)
    if (
        table.empty
        or (weight is not None and weight not in numbers)
        or (zip_column is None and numbers.empty)
    ):
        raise InputError("No column of numbers was found. Give the columns zip and demand, or value.")
    if zip_column is None:
        weights = numbers[weight] if weight else 1.0
        values = pd.DataFrame({"value": numbers.iloc[:, 0], "weight": weights})
        return Demand(values, [f"Took “{numbers.columns[0]}” as the values."])
    weight = weight or next(iter(numbers), None)
    rows = pd.DataFrame({"zip": table[zip_column].str.zfill(5), "weight": numbers[weight] if weight else 1.0})
    rows = rows.join(zip_table()[["lat", "lon"]], on="zip")
    usable = rows["lat"].notna() & (rows["weight"] > 0)
    if not usable.any():
        raise InputError("No row has a US ZIP code with positive demand. Check those two columns.")
    notes = [f"Took “{weight}” as demand." if weight else "Counted each row as one order."]
    if not usable.all():
        notes.append(f"Left out {(~usable).sum():,} rows with an unknown ZIP code or no demand.")
    return Demand(rows[usable].groupby(["zip", "lat", "lon"], as_index=False)["weight"].sum(), notes)
