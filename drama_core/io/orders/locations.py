"""The distinct places that a file's rows were given, and how coarse or far off they are."""

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Ints
from drama_core._utils.text import count
from drama_core.io.orders.reading import Reading
from drama_core.io.places.gazetteer import country_name
from drama_core.io.places.outliers import far_off
from drama_core.io.places.placements import placing_notes
from drama_core.io.places.reading import ZIP, place_rows
from drama_core.io.places.zip_codes import refuse_foreign

MOST_NAMED = 3
FAR = "far from the other orders"


class Locations:
    """`known` has a row a place, by label and point, and `of_row` each row's position in it."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._placed = found, of_row = place_rows(reading.guess.readings, reading.columns)
        self.has_place = self._placed.has_place
        points = np.unique(found["lat"].to_numpy() + 1j * found["lon"].to_numpy(), return_inverse=True)[1]
        keys = pd.factorize(found["label"], sort=True)[0] * len(found) + points
        _, first, places = np.unique(keys, return_index=True, return_inverse=True)
        self.known, self.of_row = found[["label", "lat", "lon", "country"]].take(first), places[of_row]

    def _rows_kept(self) -> Ints:
        """For each placement."""
        found, of_row = self._placed
        return np.bincount(of_row[self.reading.ledger.kept], minlength=len(found))

    def lose_unplaced(self) -> None:
        (found, of_row), main = self._placed, self.reading.guess.readings[0]
        if main.kind == ZIP:
            refuse_foreign(found, self._rows_kept(), main.column)
        for problem in found["problem"].dropna().unique():
            self.reading.ledger.lose((found["problem"] == problem).to_numpy()[of_row], problem)

    def add_notes(self) -> None:
        self.reading.notes += placing_notes(self._placed.found, self._rows_kept())

    def table(self) -> tuple[pd.DataFrame, Ints]:
        """The places of the rows kept, and each of those rows' position among them.

        A place that is no ZIP code has its name in the column zip.
        """
        of_row = self.of_row[self.reading.ledger.kept]
        is_used = np.bincount(of_row, minlength=len(self.known)) > 0
        table = self.known.loc[is_used, ["label", "lat", "lon"]].rename(columns={"label": "zip"})
        return table.astype({"zip": "str"}).reset_index(drop=True), (np.cumsum(is_used) - 1)[of_row]

    def question_far_off(self) -> None:
        """Foreign ones are left out unless asked for. With no country to go by, they are kept."""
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
        reading.settle("keep_far", far, fact, FAR, kept=not has_countries)
