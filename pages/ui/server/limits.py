"""What the app will attempt for one visitor. The library and the batch command have no such limits."""

import math
import os

from drama_core._utils.errors import InputError
from drama_core.experiments.code import SCENARIO_FILE
from drama_core.experiments.cost import Cost
from drama_core.io.tables.sheet import MAX_ROWS

DEFAULTS = {"DRAMA_MAX_SECONDS": 120.0, "DRAMA_MAX_MEGABYTES": 150.0}
ROWS_PER_MEGABYTE = 7000
OVERRUN = 4  # a job is stopped at this multiple of the time limit, should its estimate have been wrong


def limit(variable: str) -> float:
    try:
        value = float(os.environ.get(variable, DEFAULTS[variable]))
    except ValueError:
        value = math.nan
    if not value > 0:
        raise InputError(f"{variable} is not a positive number. Correct it and start the app again.")
    return value


def allowed() -> Cost:
    return Cost(limit("DRAMA_MAX_SECONDS"), limit("DRAMA_MAX_MEGABYTES"))


def upload_rows() -> int:
    return int(min(MAX_ROWS, ROWS_PER_MEGABYTE * limit("DRAMA_MAX_MEGABYTES")))


class TooCostly(InputError):
    """A refusal that comes with the shell command that would do the job."""

    def __init__(self, cause: str, reduce: str, variable: str, command: str) -> None:
        first = "save the scenario from the Share menu and " if SCENARIO_FILE in command else ""
        super().__init__(
            f"{cause} Reduce {reduce}. Or {first}run the command below "
            f"on your own computer, where {variable} also raises the app's limit."
        )
        self.command = command


class TooHeavyToRead(InputError):
    """A file met the limit on time or memory while it was read."""


def check(cost: Cost, reduce: str, command: str) -> None:
    seconds, megabytes = limit("DRAMA_MAX_SECONDS"), limit("DRAMA_MAX_MEGABYTES")
    if cost.seconds > seconds:
        cause = f"This would take about {_duration(cost.seconds)}, and the app allows {_duration(seconds)}."
        raise TooCostly(cause, reduce, "DRAMA_MAX_SECONDS", command)
    if cost.megabytes > megabytes:
        cause = f"This would need about {cost.megabytes:,.0f} MB, and the app allows {megabytes:,.0f} MB."
        raise TooCostly(cause, reduce, "DRAMA_MAX_MEGABYTES", command)


def check_spent(seconds: float, reduce: str, command: str) -> None:
    if seconds > OVERRUN * limit("DRAMA_MAX_SECONDS"):
        raise TooCostly(f"This was stopped after {_duration(seconds)}.", reduce, "DRAMA_MAX_SECONDS", command)


def check_reading(seconds: float = 0.0, megabytes: float = 0.0) -> None:
    """A file's cost shows only as it is read, so the limits apply to what is spent and needed so far."""
    remedy = "Keep only the rows and columns you need, or run the app on your own computer and raise"
    if seconds > (most := limit("DRAMA_MAX_SECONDS")):
        raise TooHeavyToRead(
            f"Reading the file was stopped after {_duration(most)}. {remedy} DRAMA_MAX_SECONDS."
        )
    if megabytes > (most := limit("DRAMA_MAX_MEGABYTES")):
        raise TooHeavyToRead(
            f"Reading the file needs more than the {most:,.0f} MB that the app allows. "
            f"{remedy} DRAMA_MAX_MEGABYTES."
        )


def _duration(seconds: float) -> str:
    for size, unit in ((86_400, "days"), (3600, "hours"), (60, "minutes")):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.3g} seconds"
