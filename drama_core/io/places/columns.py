"""The first cells of a table's columns, sorted into addresses."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from drama_core.io.places.gazetteer import WITH_ZIP_CODES, country_code
from drama_core.io.places.headings import DELIVERY, UNSAID, Heading
from drama_core.io.places.names import as_text, each_distinct
from drama_core.io.tables.cells import Cells, share

LETTERS = r"(?s).*\pL.*"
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

    def _holds(self, heading: Heading) -> bool:
        if heading.part == "country":
            return bool((each_distinct(self.texts(heading.name), country_code) != "").mean() > 0.5)
        return self.share(heading, _CONTENTS[heading.part]) > 0.3
