"""The bundled order log, which scripts/build_example_log.py invents."""

from functools import cache

from drama_core.demand.demand import Demand
from drama_core.demand.reader import read_demand
from drama_core.support.locations import ASSETS

EXAMPLE_FILE = ASSETS / "invented_orders.csv"
EXAMPLE_NAME = "Invented example"


@cache
def example_log() -> Demand:
    """Shared by all callers, who must not change it."""
    return read_demand(EXAMPLE_FILE)
