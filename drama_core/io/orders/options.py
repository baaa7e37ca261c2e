"""What a caller has settled about the reading of a file."""

from typing import Any

from drama_core._utils.errors import InputError, shown, whole_number
from drama_core.io.places.gazetteer import chosen_country
from drama_core.io.tables import sheet as limits
from drama_core.io.tables.formats import SheetChoice


class Options:
    """The arguments of `read_demand`, which describes them. Most of the `others` choose `columns`."""

    def __init__(
        self,
        country: str | None = None,
        sheet: SheetChoice = None,
        dayfirst: bool | None = None,
        decimal: str | None = None,
        max_rows: int | None = None,
        **others: Any,
    ) -> None:
        self.country = chosen_country(country)
        self.sheet, self.dayfirst, self.decimal = sheet, dayfirst, decimal
        self.max_rows = None if max_rows is None else whole_number(max_rows, "max_rows", 1, limits.MAX_ROWS)
        self.keep = {name: answer for name, answer in others.items() if name.startswith("keep_")}
        self.columns = {role: choice for role, choice in others.items() if role not in self.keep}
        if decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is {shown(decimal)}. Use a point or a comma.")
        for name, answer in self.keep.items():
            if not isinstance(answer, bool | None):
                raise InputError(f"{name} is {shown(answer)}. Use True or False.")
        if not isinstance(place := others.get("place"), str | list | tuple | None) and place is not False:
            raise InputError(f"The place is {shown(place)}. Give a column's name, or a list of names.")
