"""The distinct places that a file's rows were given, and how coarse or far off they are."""

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Bools, Ints
from drama_core._utils.text import count
from drama_core.io.orders.reading import Reading
from drama_core.io.places.gazetteer import country_name
from drama_core.io.places.outliers import far_off
from drama_core.io.places.placements import PRECISIONS, SHARED_NAMES, ZIP_CODE, coarseness, shared_name_doubts

MOST_NAMED = 3
_PRECISIONS = pd.CategoricalDtype(list(PRECISIONS))


class Locations:
    """`known` has a row a place (zip, lat, lon, country), and `of_row` each input row's position in it.

    A place that is no ZIP code has its name in the column zip.
    """

    def __init__(self, reading: Reading, known: pd.DataFrame | None = None) -> None:
        self.reading = reading
        self.known = known
        self.of_row = np.full(len(reading.weight), -1)
        self._precision = np.full(len(reading.weight), -1, dtype=np.int8)

    def append(self, rows: Bools, which: Ints, places: pd.DataFrame) -> None:
        before = 0 if self.known is None else len(self.known)
        known = pd.concat([self.known, places], ignore_index=True)
        same = np.arange(len(known))
        if before:  # a place may be known already
            groups = known.groupby(["zip", "lat", "lon"], sort=False, dropna=False).ngroup().to_numpy()
            same = np.unique(groups, return_index=True)[1][groups]
        self.of_row[rows] = same[before + which]
        self.known = known

    def add(self, rows: Bools, found: pd.DataFrame) -> Bools:
        """`found` has a placement for each of `rows`. Returns the rows that it placed."""
        placed = rows.copy()
        placed[rows] = found["lat"].notna().to_numpy()
        found = found.dropna(subset="lat").rename(columns={"label": "zip"})
        which = found.groupby(["zip", "lat", "lon"], dropna=False).ngroup().to_numpy()
        first = np.unique(which, return_index=True)[1]
        self.append(placed, which, found[["zip", "lat", "lon", "country"]].iloc[first])
        self._precision[placed] = found["precision"].astype(_PRECISIONS).cat.codes
        return placed

    def table(self) -> tuple[pd.DataFrame, Ints]:
        """The places of the rows kept, and each of those rows' position among them."""
        assert self.known is not None
        distinct, location = np.unique(self.of_row[self.reading.ledger.kept], return_inverse=True)
        return self.known.iloc[distinct][["zip", "lat", "lon"]].reset_index(drop=True), location

    def note_coarseness(self) -> None:
        codes = self._precision[self.reading.ledger.kept]
        precision = pd.Series(pd.Categorical.from_codes(codes, dtype=_PRECISIONS))
        precision = precision.cat.remove_unused_categories()
        if set(precision.cat.categories) - {ZIP_CODE}:
            self.reading.notes += coarseness(precision)
        if self.known is not None and precision.isin(SHARED_NAMES).any():
            labels = self.known["zip"].take(self.of_row[self.reading.ledger.kept]).reset_index(drop=True)
            self.reading.notes += shared_name_doubts(labels, precision)

    def question_far_off(self) -> None:
        """Foreign ones are left out unless asked for. With no country to go by, they are kept."""
        assert self.known is not None
        reading = self.reading
        kept = reading.ledger.kept
        weight = np.bincount(self.of_row[kept], reading.weight[kept], len(self.known))
        places = self.known[weight > 0]
        has_countries = bool((places["country"] != "").all())
        is_far = np.zeros(len(weight), dtype=bool)
        is_far[weight > 0] = far_off(
            places["lat"], places["lon"], weight[weight > 0], places["country"] if has_countries else None
        )
        far = kept & is_far[self.of_row]
        names = [country_name(code) for code in self.known["country"][is_far].unique() if code]
        more = " and elsewhere" if len(names) > MOST_NAMED else ""
        where = f" ({', '.join(names[:MOST_NAMED])}{more})" if names else ""
        fact = (
            f"{100 * reading.weight[far].sum() / weight.sum():.2g}% of the demand, in "
            f"{count(far.sum(), 'row')}, lies far from the rest{where}. Such distances can decide the result."
        )
        reading.settle("keep_far", far, fact, "far from the other orders", kept=not has_countries)
