"""What a caller has settled about the reading of a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from drama_core._utils.errors import InputError, shown, whole_number
from drama_core.io.places.gazetteer import chosen_country
from drama_core.io.roles import Choice
from drama_core.io.tables import sheet as limits
from drama_core.io.tables.formats import SheetChoice

ROLES = ("zip", "lat", "lon", "value", "weight", "date", "product", "category")


@dataclass
class Options:
    """The arguments of `read_demand`, which describes them."""

    weight: Choice = None
    zip: Choice = None
    lat: Choice = None
    lon: Choice = None
    value: Choice = None
    date: Choice = None
    product: Choice = None
    category: Choice = None
    place: str | Sequence[str] | Literal[False] | None = None
    country: str | None = None
    sheet: SheetChoice = None
    dayfirst: bool | None = None
    decimal: str | None = None
    keep_cancelled: bool | None = None
    keep_outliers: bool | None = None
    keep_far: bool | None = None
    keep_repeats: bool | None = None
    keep_refunds: bool | None = None
    keep_stray_dates: bool | None = None
    max_rows: int | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is {shown(self.decimal)}. Use a point or a comma.")
        for name in vars(self):
            if name.startswith("keep_") and not isinstance(getattr(self, name), bool | None):
                raise InputError(f"{name} is {shown(getattr(self, name))}. Use True or False.")
        self.country = chosen_country(self.country) or None
        if not isinstance(self.place, str | list | tuple | None) and self.place is not False:
            raise InputError(f"The place is {shown(self.place)}. Give a column's name, or a list of names.")
        if self.max_rows is not None:
            self.max_rows = whole_number(self.max_rows, "max_rows", 1, limits.MAX_ROWS)

    @property
    def columns(self) -> dict[str, Choice]:
        return {role: getattr(self, role) for role in ROLES}
