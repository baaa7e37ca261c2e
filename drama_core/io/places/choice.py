"""Chooses how a table of orders or warehouses is placed, and asks when two ways are close and differ."""

from dataclasses import replace

import numpy as np

from drama_core._utils.errors import Doubt, InputError, as_text
from drama_core.io.places.columns import Columns
from drama_core.io.places.exact_readings import point_reading, zip_reading
from drama_core.io.places.gazetteer import WITH_ZIP_CODES, country_name
from drama_core.io.places.headings import FOREIGN_CODE, LAT, LON, SENDER, Heading, X, Y, read_heading
from drama_core.io.places.placements import ZIP_CODE, kilometres
from drama_core.io.places.reading import KINDS, POINTS, ZIP, PlaceReading
from drama_core.io.places.readings import city_reading, place_readings
from drama_core.io.questions import ask
from drama_core.io.roles import MOST_ANSWERS, ColumnChooser, Role
from drama_core.io.tables.cells import MISSING, matches

PLACE_LABELS = {"place": "Place", "lat": "Latitude", "lon": "Longitude"}
LEAST_EVIDENCE = 0.15
CLOSE = 0.85  # of the best evidence
APART_KM = 150
_FINE_TO_COARSE = ["postal", "address", "city", "county", "state", "country"]
_CODES = (ZIP, "postal code", "zip area")


class PlaceChooser:
    """With `ships_from`, the places are warehouses: the sender's address is wanted, as exactly as can be."""

    def __init__(self, columns: ColumnChooser, country: str = "", ships_from: bool = False) -> None:
        self.columns, self.ships_from = columns, ships_from
        self.sample = columns.table.sample
        self.free = Columns(self.sample, [self.heading(name) for name in columns.free()], country)
        self.is_chosen = any(columns.chosen.get(role) for role in ("zip", *PLACE_LABELS))

    def heading(self, name: str) -> Heading:
        return read_heading(name, self.columns.table.headings(name), self.ships_from)

    def weigh(self) -> list[PlaceReading]:
        """The plausible readings, the best first."""
        if not self.is_chosen:
            return self._found()
        roles, place = self.columns.roles, self.columns.chosen.get("place")
        if "zip" in roles:
            ways = self._led_by(replace(self.heading(roles["zip"]), part="postal"))
            ways = [way for way in ways if way.kind in (ZIP, "postal code")] or ways
            if not ways and self.free.country in ("", *WITH_ZIP_CODES):
                ways = [zip_reading(self.free, self.heading(roles["zip"]))]
        elif roles.keys() & {"lat", "lon"}:
            self.columns.choose("lat", "the latitude", self.columns.named(LAT))
            self.columns.choose("lon", "the longitude", self.columns.named(LON))
            lat, lon = roles.get("lat") or roles["lon"], roles.get("lon") or roles["lat"]
            ways = [point_reading(self.free, self.heading(lat), self.heading(lon))]
        elif place in KINDS and place not in self.columns.table.all_names:
            kinds = (ZIP, place) if place == "postal code" else (place,)
            ways = [way for way in self._readings(with_codes=place in _CODES) if way.kind in kinds]
        elif isinstance(place, str):
            heading = self.heading(self.columns.table.find(place))
            ways = self._led_by(heading) or self._led_by(*(replace(heading, part=p) for p in _FINE_TO_COARSE))
        else:
            names = filter(self.sample.__contains__, map(self.columns.table.find, place or ()))
            ways = place_readings(replace(self.free, headings=[self.heading(name) for name in names]))
        if not ways:
            named = roles.get("zip") or as_text(place)
            raise InputError(
                f"No place could be found by “{named}”. Choose another column, or another country."
            )
        return ways

    def as_cities(self, name: str) -> PlaceReading:
        return city_reading(self.free, self.heading(name), evidence=0)

    def _readings(self, with_codes: bool) -> list[PlaceReading]:
        headings = [each for each in self.free.headings if with_codes or each.part != "postal"]
        ways = place_readings(replace(self.free, headings=headings))
        return [way for way in ways if with_codes or way.kind not in _CODES]

    def _led_by(self, *headings: Heading) -> list[PlaceReading]:
        """The readings of one column, under any of `headings`, with the coarser parts of its address."""
        ways = []
        for heading in (each for each in headings if each.name in self.sample):
            coarser = _FINE_TO_COARSE[_FINE_TO_COARSE.index(heading.part or "county") + 1 :]
            rest = [each for each in self.free.headings if each.part in coarser and each.name != heading.name]
            ways += place_readings(replace(self.free, headings=[heading, *rest]))
        return sorted((way for way in ways if way.column == headings[0].name), key=lambda way: -way.evidence)

    def _found(self) -> list[PlaceReading]:
        refused = {role for role, choice in self.columns.chosen.items() if choice is False}
        kinds = {ZIP, POINTS} if "place" in refused else set(KINDS)
        kinds -= {POINTS} if refused & {"lat", "lon"} else set()
        kinds -= {"county", "state"} if self.ships_from else set()
        ways = [way for way in self._readings(with_codes="zip" not in refused) if way.kind in kinds]
        ways = [way for way in ways if way.kind in (ZIP, POINTS) or way.evidence >= LEAST_EVIDENCE]
        named = self.columns.named
        halves = named(rf"{LAT}|longitud\w*|lon|lng") or (named(X) and named(Y))
        if halves and POINTS in kinds and not ways:
            remedy = "Give latitude and longitude in degrees."
            raise InputError(f"“{halves[0]}” suggests coordinates, but not both could be read. {remedy}")
        if not ways and "city" in kinds and not any(each.part for each in self.free.headings):
            ways = [way for way in place_readings(self.free.by_their_cells()) if way.kind in kinds]
        if self.ships_from:
            return sorted(ways, key=lambda way: way.kind != POINTS)
        if ways and ways[0].kind == POINTS:  # ZIP codes name their places, so they win if they say the same
            return sorted(ways, key=lambda way: not (way.kind == ZIP and self._covers(way, ways[0])))
        return ways

    def _covers(self, zips: PlaceReading, points: PlaceReading) -> bool:
        is_zip = zips.locate(self.sample).column("precision") == ZIP_CODE
        has_point = points.locate(self.sample).has_place
        return is_zip[has_point].sum() >= 0.98 * has_point.sum() and not self._differ(zips, points)

    def _differ(self, *ways: PlaceReading) -> bool:
        placed = [way.locate(self.sample) for way in ways]
        apart = kilometres(*(each.column(axis) for each in placed for axis in ("lat", "lon")))
        return bool((apart > APART_KM).sum() > 0.2 * (~np.isnan(apart)).sum())

    def take(self, ways: list[PlaceReading]) -> list[PlaceReading]:
        """Give the first reading its columns. Returns it, with those that may fill its gaps."""
        best, *others = ways
        columns = self.columns
        columns.roles.pop("zip", None)
        columns.roles |= best.arguments
        columns.notes += [f"Took {best.description}.", *self._doubts(best, [] if self.is_chosen else others)]
        has_gaps = bool(others) and matches(self.sample[best.column], MISSING).any()
        spare = [way for way in others if self._may_fill_in(way, best)]
        if not has_gaps:  # a gap may still come late, but each reading costs the memory of its columns
            spare = [way for way in spare if best.kind != ZIP or way.kind == ZIP][:1]
        readings = [best, *spare[:2]]
        columns.place_columns = [name for way in readings for name in way.parts.values()]
        return readings

    def _may_fill_in(self, way: PlaceReading, best: PlaceReading) -> bool:
        """Another address of the buyer's may, but never the sender's, a whole state or a rival."""
        side = self.heading(way.column).side
        is_rival = way.column == best.column or (
            way.kind == best.kind and side >= self.heading(best.column).side
        )
        return side > SENDER and way.kind != "state" and not is_rival

    def _doubts(self, best: PlaceReading, others: list[PlaceReading]) -> list[Doubt]:
        heading, doubts = self.heading(best.column), list[Doubt]()
        if rivals := [
            way for way in others if way.evidence > CLOSE * best.evidence and self._differ(best, way)
        ]:
            ways = [best, *rivals][:MOST_ANSWERS]
            text = f"Took {best.description}, but {rivals[0].description} would put the places elsewhere."
            answers = {
                way.description[0].upper() + way.description[1:]: self._asking(way, ways) for way in ways
            }
            doubts.append(ask(text, answers, (name for way in ways for name in way.arguments.values())))
        elif heading.side == SENDER and not self.is_chosen:
            doubts.append(
                Doubt(f"“{best.column}” may be where goods leave from. It is the only place in the file.")
            )
        if self.free.country or "country" in best.parts:
            return doubts
        if best.kind == "postal code" and best.country:
            name = country_name(best.country)
            text = f"The file names no country. By the form of “{best.column}”, it was taken as {name}."
            question = ask(text, {name: {"country": best.country}}, [best.column])
            doubts.append(Doubt(text) if self.ships_from else question)
        elif best.kind == ZIP and heading.says(FOREIGN_CODE):
            doubts.append(
                Doubt(f"“{best.column}” was read as US ZIP codes. If they are not, give their country.")
            )
        return doubts

    def _asking(self, way: PlaceReading, ways: list[PlaceReading]) -> dict[str, str]:
        """The arguments that tell one reading from the others."""
        if way.kind == POINTS or (way.kind == ZIP and not self.ships_from):
            return way.arguments
        return {"place": way.column if sum(each.column == way.column for each in ways) == 1 else way.kind}


def describe_place(columns: ColumnChooser, best: PlaceReading, outcome: str) -> list[Role]:
    named = best.arguments if best.kind == POINTS else {"place": best.column}
    return [columns.describe(role, PLACE_LABELS[role], outcome, name) for role, name in named.items()]
