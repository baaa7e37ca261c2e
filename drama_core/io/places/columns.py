"""A table's columns as text, sampled and sorted into addresses."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from drama_core.io.places.areas import MASKED
from drama_core.io.places.gazetteer import WITH_ZIP_CODES, country_code
from drama_core.io.places.headings import Heading, companions, read_heading
from drama_core.io.places.names import each_distinct

SAMPLE_ROWS = 1000
# "NA" stays: it is Namibia, and Naples.
_MISSING = r"(?i)-+|–|\?|n/a|nan|null|none|unknown|#n/a"
_CONTENTS = {"postal": r".*\d.*", "city": r".*\pL.*", "county": r".+", "state": r".*\pL.*"}


def as_text(cells: pd.Series) -> pd.Series:
    text = pd.Series(cells).astype("str").fillna("").str.strip(" \t\r\n\u00a0'")
    return text.mask(text.str.fullmatch(_MISSING), "")


def share(cells: pd.Series, pattern: str) -> float:
    """Of the cells that hold anything, the share that match."""
    present = pa.array(cells[cells != ""], pa.string())
    # Not through pandas, some versions of which hand the pattern to an engine without \pL.
    return pc.mean(pc.match_substring_regex(present, f"^(?:{pattern})$")).as_py() or 0.0


class Columns:
    def __init__(self, columns: Mapping[str, pd.Series], chosen: str) -> None:
        self._whole = columns
        self.chosen = chosen
        self.sample = pd.DataFrame({name: _sampled(cells) for name, cells in columns.items()})
        self.headings = [read_heading(name) for name in self.sample if (self.sample[name] != "").any()]

    def distinct(self, name: str) -> list[str]:
        """Every value in the whole column, since a sample misses rare ones."""
        return as_text(pd.Series(self._whole[name].unique())).tolist()

    def named(self, part: str) -> list[Heading]:
        return [each for each in self.headings if each.part == part and self._holds(each, part)]

    def postal_headings(self) -> list[Heading]:
        return [each for each in self.named("postal") if share(self.sample[each.name], MASKED) < 0.5]

    def beside(self, anchor: Heading, part: str, pattern: str = "") -> list[str]:
        """The column, if there is one, with another part of the anchor's address."""
        for each in companions(anchor, part, self.headings):
            if share(self.sample[each.name], pattern) > 0.8 if pattern else self._holds(each, part):
                return [each.name]
        return []

    def address_of(self, anchor: Heading, part: str) -> dict[str, str]:
        """The anchor, and the columns with coarser parts of its address, by part."""
        coarser = ("city", "state", "country") if part == "postal" else ("state", "country")
        return {part: anchor.name} | {other: name for other in coarser for name in self.beside(anchor, other)}

    def may_be_american(self, anchor: Heading) -> bool:
        for name in self.beside(anchor, "country"):
            return bool(self._countries(name).isin(WITH_ZIP_CODES).mean() > 0.5)
        return self.chosen in ("", *WITH_ZIP_CODES)

    def _countries(self, name: str) -> pd.Series:
        return each_distinct(self.sample[name][self.sample[name] != ""], country_code)

    def _holds(self, heading: Heading, part: str) -> bool:
        if part == "country":
            return bool((self._countries(heading.name) != "").mean() > 0.5)
        return share(self.sample[heading.name], _CONTENTS[part]) > 0.5


def _sampled(cells: pd.Series) -> pd.Series:
    rows = np.linspace(0, len(cells) - 1, min(len(cells), SAMPLE_ROWS)).astype(int)
    return as_text(cells.iloc[rows]).reset_index(drop=True)
