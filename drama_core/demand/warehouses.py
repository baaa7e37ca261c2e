"""Warehouses, and finding a place from what a person types."""

import re
from dataclasses import dataclass

import numpy as np

from drama_core.demand.zip_table import zip_table
from drama_core.support.errors import InputError, number, whole_number

_COORDINATES = re.compile(r"\(?([-+]?\d+\.?\d*)\s*[,; ]\s*([-+]?\d+\.?\d*)\)?")
_SPELLINGS = {"st ": "saint ", "ft ": "fort ", "mt ": "mount "}


@dataclass(frozen=True)
class Warehouse:
    name: str
    lat: float
    lon: float
    stock: int = 0

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not 0 < len(self.name.strip()) <= 80:
            raise InputError("A warehouse needs a name of 1 to 80 characters.")
        object.__setattr__(self, "lat", number(self.lat, f"The latitude of {self.name}", -90, 90))
        object.__setattr__(self, "lon", number(self.lon, f"The longitude of {self.name}", -180, 180))
        object.__setattr__(self, "stock", whole_number(self.stock, f"The stock of {self.name}", 0, 1e12))


def find_place(query: str) -> Warehouse:
    """An empty warehouse at a US city ("Reno, NV"), a ZIP code or "latitude, longitude".

    Of several cities with one name the largest is taken; the warehouse's name says which.
    """
    query = " ".join(query.split())
    table = zip_table()
    if match := _COORDINATES.fullmatch(query):
        lat, lon = float(match[1]), float(match[2])
        return Warehouse(f"{lat:.2f}, {lon:.2f}", lat, lon)
    if re.fullmatch(r"\d{3,5}(-\d{4})?", query):
        code = query.split("-")[0].zfill(5)
        rows, suffix = table[table.index == code], f" {code}"
    else:
        text, suffix = query.lower().replace(".", "").replace(",", " ").split(), ""
        cities = table["city"].str.lower()
        rows = table[cities.isin(_spellings(text))]
        if rows.empty and len(text) > 1:
            rows = table[cities.isin(_spellings(text[:-1])) & (table["state"] == text[-1].upper())]
    rows = rows.dropna(subset="lat")
    if rows.empty:
        raise InputError(
            f"No place was found for “{query[:80]}”. Type a US city such as Reno, NV, a ZIP code, "
            "or a latitude and longitude such as 45.5, -73.6."
        )
    rows = rows[rows["state"] == rows.groupby("state")["population"].sum().idxmax()]
    lat, lon = np.average(rows[["lat", "lon"]], axis=0, weights=rows["population"] + 1).round(4)
    return Warehouse(f"{rows['city'].iloc[0]}, {rows['state'].iloc[0]}{suffix}", lat, lon)


def _spellings(words: list[str]) -> list[str]:
    city = " ".join(words)
    return [
        city,
        *(full + city[len(short) :] for short, full in _SPELLINGS.items() if city.startswith(short)),
    ]
