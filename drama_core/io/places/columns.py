"""The first cells of a table's columns, sorted into addresses."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from drama_core.io.places.cities import TOWN, cities_by_name
from drama_core.io.places.gazetteer import WITH_ZIP_CODES, country_code, is_state_or_country
from drama_core.io.places.headings import DELIVERY, UNSAID, Heading
from drama_core.io.places.names import as_text, each_distinct, name_key
from drama_core.io.tables.cells import Cells, share

LETTERS = r"(?s).*\pL.*"
FEWEST_NAMES, MOST_NAMES = 3, 50
_CONTENTS = {"postal": r".*\d.*", "city": LETTERS, "county": r".+", "state": LETTERS}


@dataclass(frozen=True)
class Columns:
    """`headings` are those of the columns to weigh. `country` is that of the rows which name none."""

    sample: Mapping[str, Cells]
    headings: list[Heading]
    country: str = ""

    def share(self, heading: Heading, pattern: str) -> float:
        return share(self.sample[heading.name], pattern)

    def texts(self, name: str) -> pd.Series:
        """The cells that hold anything."""
        cells = as_text(self.sample[name].to_pandas())
        return cells[cells != ""]

    def named(self, part: str) -> list[Heading]:
        return [each for each in self.headings if each.part == part and self._holds(each)]

    def beside(self, anchor: Heading, part: str, pattern: str = "") -> dict[str, str]:
        """The likeliest column, if there is one, with another part of the anchor's address."""
        sides = (anchor.side, UNSAID, DELIVERY if anchor.side == UNSAID else UNSAID)
        fitting = [each for each in self.headings if each.part == part and each.side in sides]
        fitting.sort(key=lambda each: (each.side != anchor.side, len(each.owner ^ anchor.owner)))
        for each in fitting:
            if each is not anchor and (self.share(each, pattern) > 0.8 if pattern else self._holds(each)):
                return {part: each.name}
        return {}

    def address_of(self, anchor: Heading, part: str) -> dict[str, str]:
        """The anchor, and the columns with coarser parts of its address, by part."""
        city = self.beside(anchor, "city") if part == "postal" else {}
        return {part: anchor.name} | city | self.beside(anchor, "state") | self.beside(anchor, "country")

    def may_be_american(self, anchor: Heading) -> bool:
        for name in self.beside(anchor, "country").values():
            return bool(each_distinct(self.texts(name), country_code).isin(WITH_ZIP_CODES).mean() > 0.5)
        return self.country in ("", *WITH_ZIP_CODES)

    def by_their_cells(self) -> "Columns":
        """With a part for each column whose heading names none, but whose cells are cities or states."""
        headings = [replace(each, part=each.part or self._part_by_cells(each)) for each in self.headings]
        has_places = any(each.part and self.texts(each.name).nunique() >= FEWEST_NAMES for each in headings)
        return replace(self, headings=headings if has_places else [])

    def _part_by_cells(self, heading: Heading) -> str:
        if self.share(heading, r"\pL[\pL .'-]+") < 0.9:
            return ""
        names = self.texts(heading.name).drop_duplicates().head(MOST_NAMES)
        if (is_region := names.map(is_state_or_country).astype(bool)).mean() > 0.8:
            return "state"  # a country in its place is understood too
        cities = cities_by_name(each_distinct(names[names.str.len() > 3], name_key))
        is_city = names.index.isin(cities["row"][cities["size"] >= TOWN])
        return "city" if (is_city | is_region).mean() > 0.8 else ""

    def _holds(self, heading: Heading) -> bool:
        if heading.part == "country":
            return bool((each_distinct(self.texts(heading.name), country_code) != "").mean() > 0.5)
        return self.share(heading, _CONTENTS[heading.part]) > 0.3
