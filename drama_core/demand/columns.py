"""Guesses which column plays which role, from its heading and its first cells."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal

import numpy as np

from drama_core.arrays import Floats
from drama_core.demand.coordinates import PAIR, degrees
from drama_core.demand.zip_codes import PREFIX, known_share
from drama_core.errors import InputError
from drama_core.tables.cells import MISSING, matches, mentions, share
from drama_core.tables.dates import read_dates
from drama_core.tables.table import Table

Choice = str | Literal[False] | None
"""A column's name, False for no column, or None to have it guessed."""

ZIP = r"\w*zip(?:code)?s?5?|zcta\w*|\w*postal\w*|post ?codes?|plz|postleitzahl|cep|pin ?code"
LAT, LON = r"\w*latitude?|lat|intptlat|breite\w*", r"\w*longitude?|lon|lng|long|intptlong|lange\w*"
DATE = r"\w*date|\w*datum|fecha|datetime|time|timestamp|day|created|ordered|placed|purchased"
QUANTITY = r"\w*quantit\w+|\w*qty|demand|units|menge|anzahl|cantidad|pieces|pcs"
COUNT = (
    r"orders|count|population|pop|volume|shipments|packages"
    r"|parcels|items|customers|households|deliveries|requests|visits|freq|frequency"
)
MONEY = r"sales|revenue|amount|total|spend|value|umsatz"
VALUE = r"values?|rewards?|wert|valor|valeur"
PRICE = r"prices?|pr|bid|fare|offer|score|preis|prix|precio|ability"
NOT_DEMAND = (
    r"\w*id|ids|key|index|idx|row\w*|code|sku|phone|fax|fips|rank|unnamed"
    r"|invoice|ref|line|plus ?4|ext|rates?|pct|percent\w*|share|ratio"
    r"|avg|average|mean|median|per|density|prices?|cost|discount"
    r"|tax|margin|profit|rating|score|age|income|year|month|week|hour|growth|area"
)
IDENTIFIER = r"id|ids|key|index|idx|row\w*|code|sku|phone|unnamed|number|no|nr|year"
DESTINATION = r"ship\w*|deliver\w*|dest\w*|customer|to|recipient|drop ?off|buyer"
ORIGIN = r"bill\w*|origin|from|warehouse|seller|store|source|pickup|sender|vendor|4|plus4|ext"
KEYWORDS = "|".join(
    [ZIP, LAT, LON, DATE, QUANTITY, COUNT, VALUE, PRICE, "weights?|sales|coordinates|location"]
)


def choose_columns(table: Table, chosen: Mapping[str, Choice]) -> tuple[dict[str, str], list[str]]:
    """Roles to columns, and a note for each guess. Besides the roles in `chosen`: country, state."""
    guesser = _Guesser(table, chosen)
    guesser.place()
    if guesser.roles.keys() & {"zip", "lat"}:
        guesser.take("date", guesser.dates)
        guesser.take("weight", guesser.demands, "demand")
        if "weight" not in guesser.roles:
            guesser.notes.append("No column is taken as demand, so each row counts as one order.")
    else:
        guesser.plain_values()
    return guesser.roles, guesser.notes


class _Guesser:
    def __init__(self, table: Table, chosen: Mapping[str, Choice]) -> None:
        self.table, self.chosen, self.notes = table, chosen, list[str]()
        self.roles = {role: table.find(name) for role, name in chosen.items() if name}

    def free(self) -> list[str]:
        return [name for name in self.table.sample if name not in self.roles.values()]

    def says(self, name: str, words: str) -> bool:
        return any(mentions(heading, words) for heading in self.table.headings(name)[:1])

    def named(self, words: str) -> list[str]:
        """Free columns with such a heading: the main header row first, and destinations before origins."""
        names = [
            name
            for name in self.free()
            if any(mentions(heading, words) for heading in self.table.headings(name))
        ]
        return sorted(
            names,
            key=lambda name: (
                not self.says(name, words),
                self.says(name, ORIGIN),
                not self.says(name, DESTINATION),
            ),
        )

    def take(self, role: str, candidates: Callable[[], Iterable[str]], meaning: str = "") -> None:
        if self.chosen.get(role) is None and (names := list(dict.fromkeys(candidates()))):
            self.roles[role] = names[0]
            others = f" (not {', '.join(f'“{name}”' for name in names[1:4])})" if len(names) > 1 else ""
            self.notes.append(f"Took “{names[0]}” as {meaning or f'the {role}'}{others}.")

    def numbers(self, name: str) -> Floats:
        """The column's sampled numbers; empty if it is not mostly numbers."""
        cells = self.table.sample[name]
        values = self.table.numbers(cells, name).values[~matches(cells, MISSING)]
        return values[~np.isnan(values)] if 2 * np.isnan(values).sum() <= len(values) else values[:0]

    def place(self) -> None:
        given = self.roles.keys()
        if "value" in given and given & {"zip", "lat", "lon"}:
            raise InputError("Both a value column and a place column were chosen. Choose one or the other.")
        if "value" in given:
            return
        zips, points = self.zip_columns(), self.coordinate_columns()
        # ZIP codes name places, so they win unless the coordinates cover more of the rows.
        if (
            not given & {"lat", "lon"}
            and zips
            and (not points or known_share(self.table.sample[zips[0]]) >= 0.98)
        ):
            self.take("zip", lambda: zips, "the ZIP code")
        if "zip" in self.roles:
            for role, words in (("country", r"\w*country|land|pais|pays"), ("state", "state|st|province")):
                if names := [name for name in self.named(words) if not self.says(name, "id")]:
                    self.roles[role] = names[0]
        elif points and not given & {"lat", "lon"} and False not in (self.chosen["lat"], self.chosen["lon"]):
            self.roles |= {"lat": points[0], "lon": points[1]}
            self.notes.append(f"Took “{'” and “'.join(dict.fromkeys(points))}” as latitude and longitude.")
        elif given & {"lat", "lon"}:
            self.take("lat", lambda: self.named(LAT), "the latitude")
            self.take("lon", lambda: self.named(LON), "the longitude")
            only = self.roles.get("lat") or self.roles["lon"]
            self.roles = {"lat": only, "lon": only} | self.roles

    def zip_columns(self) -> list[str]:
        sample = self.table.sample

        def by_content(name: str) -> bool:
            cells = sample[name]
            if share(cells, PREFIX + r"\d{5}") > 0.8 or share(cells, r"\d{5}-\d{4}") > 0.5:
                return True
            if self.says(
                name,
                "|".join([QUANTITY, COUNT, MONEY, PRICE, DATE, r"id|number|no|salary|income|order|weight"]),
            ):
                return False
            padded = share(cells, r"\d{5}") > 0.9 and share(cells, r"0\d{4}") > 0.02
            return padded or (known_share(cells) >= 0.75 and share(cells, r"\d{5}(\.0|-?\d{4})?") >= 0.3)

        named = [
            name
            for name in self.named(ZIP)
            if share(sample[name], r".*\d.*") > 0.3 and not self.says(name, f"{LAT}|{LON}")
        ]
        named.sort(key=lambda name: self.says(name, f"{QUANTITY}|{COUNT}"))
        return named or sorted(filter(by_content, self.free()), key=lambda name: self.says(name, IDENTIFIER))

    def coordinate_columns(self) -> tuple[str, str] | None:
        sample = self.table.sample

        def angles(name: str, fractional: bool = False) -> bool:
            values = degrees(sample[name])[~matches(sample[name], MISSING)]
            precise = not fractional or share(sample[name], r".*[.,]\d{3,}.*") > 0.5
            return len(values) > 0 and bool((np.abs(values) <= 360).mean() >= 0.5) and precise

        for words in ((LAT, LON), ("^y$", "^x$")):
            lats, lons = ([name for name in self.named(word) if angles(name)] for word in words)
            if lats and lons and lats[0] != lons[0]:
                return lats[0], lons[0]
        for name in self.free():
            pairs = share(sample[name], r".*\d\.\d+\D+\d+\.\d.*|.*\d,\d+[; ]+-?\d+,\d.*") > 0.5 or self.says(
                name, f"{LAT}|coord\\w*"
            )
            if pairs and share(sample[name], PAIR) > 0.5:
                return name, name
        unnamed = [
            name for name in self.free() if not self.table.headings(name) and angles(name, fractional=True)
        ]
        if len(unnamed) >= 2:
            return unnamed[0], unnamed[1]
        halves = self.named(f"{LAT}|longitude|lon|lng")
        if halves and not self.zip_columns() and self.chosen["lat"] is None and self.chosen["lon"] is None:
            raise InputError(
                f"“{halves[0]}” suggests coordinates, but not both could be read. "
                "Give latitude and longitude in degrees."
            )
        return None

    def dates(self) -> list[str]:
        def readable(name: str) -> bool:
            cells = self.table.sample[name][:200]
            seconds = read_dates(cells, name).seconds
            return seconds is None or bool(
                (~np.isnan(seconds)).sum() > 0.5 * (~matches(cells, MISSING)).sum()
            )

        named = [name for name in self.named(DATE) if not self.says(name, f"{QUANTITY}|{COUNT}|birth")]
        spelled = [
            name
            for name in self.free()
            if not len(self.numbers(name)) or share(self.table.sample[name], r"\d+\.\d+\.\d+") > 0.5
        ]
        names = [name for name in dict.fromkeys(named + spelled) if readable(name)]
        return sorted(
            names,
            key=lambda name: (
                self.says(name, f"{DESTINATION}|due|updated"),
                name not in named,
                not self.says(name, r"order\w*|created|purchase\w*"),
            ),
        )

    def looks_like_id(self, name: str) -> bool:
        values = self.numbers(name)
        if not (values == np.round(values)).all() or len(np.unique(values)) < len(values):
            return False
        return bool(values.min() > 1e7) or (len(values) >= 3 and bool((np.diff(values) == 1).mean() > 0.8))

    def demands(self) -> list[str]:
        def is_rate(name: str) -> bool:
            values = self.numbers(name)
            return share(self.table.sample[name], ".*%") > 0.5 or bool(
                values.max() <= 1 and (values % 1).any()
            )

        def is_number_of(name: str) -> bool:
            return self.says(name, r"(?:number|no|num|nr|n)(?: of)? \w+|(?:total|sum)(?: of)? \w+")

        numeric = [name for name in self.free() if len(self.numbers(name))]
        excluded = "|".join([NOT_DEMAND, ZIP, LAT, LON])
        allowed = [
            name
            for name in numeric
            if not self.says(name, excluded)
            and (is_number_of(name) or not self.says(name, "number|no|nr|num"))
        ]
        clear = [name for words in (QUANTITY, COUNT) for name in self.named(words) if name in allowed]
        # An order log needs no demand column, so only a clear name will do there.
        if clear or "date" in self.roles or self.named(r"order (?:id|number|no)|orderid|^order$"):
            return clear or self.unreadable_demand(excluded)
        vague = [
            name
            for name in allowed
            if not self.looks_like_id(name) and not is_rate(name) and not self.says(name, DATE)
        ]
        vague = [name for name in self.named("weights?") if name in allowed] + sorted(
            vague, key=lambda name: not self.says(name, MONEY)
        )
        return vague or self.unreadable_demand(excluded)

    def unreadable_demand(self, excluded: str) -> list[str]:
        """A column called quantity is the demand even if nothing in it can be read; that is then said."""
        names = [name for name in self.table.all_names if name not in self.roles.values()]
        return [
            name
            for name in names
            if self.says(name, r"^(?:qty|quantity|demand)$") and not self.says(name, excluded)
        ]

    def plain_values(self) -> None:
        def values() -> list[str]:
            names = [
                name
                for name in self.free()
                if len(self.numbers(name)) and not self.says(name, f"{IDENTIFIER}|{DATE}")
            ]
            names = [
                name
                for name in names
                if len(names) == 1 or self.says(name, VALUE) or not self.looks_like_id(name)
            ]
            if not any(self.says(name, f"{VALUE}|{PRICE}|{MONEY}") for name in names) and self.named(
                "city|state|address|street|county"
            ):
                return []
            ranks = (VALUE, "total|final", PRICE, MONEY)
            return sorted(
                names,
                key=lambda name: [*(not self.says(name, words) for words in ranks), self.says(name, weights)],
            )

        def weighting() -> list[str]:
            names = self.named(weights) or (
                [] if self.table.layout.has_header or len(self.free()) > 1 else self.free()
            )
            return [
                name
                for name in names
                if (len(self.numbers(name)) and not self.looks_like_id(name)) or self.says(name, weights)
            ]

        weights = rf"^(?:weights?|count|n|freq|frequency|p|prob|probability|mass|{QUANTITY})$"
        self.take("value", values, "the values, since there are no ZIP codes or coordinates")
        if "value" not in self.roles:
            raise InputError(
                "No column holds ZIP codes, coordinates or values. Name one zip, or two lat and lon, or "
                f"one value. The columns are: {', '.join(list(self.table.sample)[:30])}."
            )
        self.take("weight", weighting, "the weights")
