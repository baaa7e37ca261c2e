"""What a visitor has said about the cost of shipping."""

from dataclasses import replace
from typing import Final, Literal

from drama_core._utils.story import NEUTRAL, ORDERS, Story
from drama_core.experiments.scenarios.base import Data
from drama_core.io.fulfillment.rates import LARGEST, Rates
from drama_core.io.rates import Bands, converted

DISTANCE: Final = "distance"
PRICES: Final = "prices"
BANDS: Final = "bands"


class Costs(Data, frozen=True):
    """Each kind keeps its figures while another is chosen. The first ones are only examples.

    `bands_unit` is the unit in which the bands were given. Other figures are in whichever unit is in use.
    """

    kind: Literal["distance", "prices", "bands"] = DISTANCE
    per_unit: float = 4.0
    per_distance: float = 0.005
    bands: Bands = ((250.0, 6.0), (1000.0, 8.5), (2000.0, 11.0), (LARGEST, 15.0))
    bands_unit: Literal["km", "miles", "metres", "feet", "yards"] | None = None
    currency: str = ""
    per_parcel: float = 0.0

    def __post_init__(self) -> None:
        Story(self.currency)  # which checks it

    @property
    def is_example(self) -> bool:
        """Whether prices are in use that the visitor has not yet changed."""
        first = Costs()
        if self.kind == PRICES:
            return (self.per_unit, self.per_distance) == (first.per_unit, first.per_distance)
        return self.kind == BANDS and self.bands == first.bands

    def bands_in(self, unit: str) -> Bands:
        bands = converted(self.bands, self.bands_unit or unit, unit)
        return tuple((round(limit, 9), price) for limit, price in bands)

    def rates(self, unit: str) -> Rates | None:
        """None where the cost is the distance itself."""
        if self.kind == DISTANCE:
            return None
        if self.kind == BANDS:
            return Rates(bands=self.bands_in(unit), per_parcel=self.per_parcel)
        return Rates(self.per_unit, self.per_distance, per_parcel=self.per_parcel)


def shipping_words(story: Story, costs: Costs | None, distance_unit: str) -> Story:
    """Requests are orders unless the story says otherwise, and amounts are prices or distances."""
    return replace(ORDERS if story == NEUTRAL else story, unit=costs.currency if costs else distance_unit)
