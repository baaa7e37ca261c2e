"""What the browser needs in order to play a path without asking the server."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from drama_core.model.results import Run
from drama_core.plots import style
from drama_core.plots.timeline import Timeline
from drama_core.support.text import amount, significant


def playback(
    timeline: Timeline,
    runs: Mapping[str, Run],
    actions: Sequence[str] = ("rejects", "accepts"),
    unit: str = "",
) -> dict[str, Any]:
    """For each stop on the time axis: its period, and each policy's action and regret so far."""
    stops = timeline.stops()
    first = next(iter(runs.values())).steps
    values = first["value"].to_numpy()[stops - 1].tolist() if "value" in first else None
    return {
        "noun": timeline.noun,
        "periods": stops.tolist(),
        "positions": np.round(timeline.position(stops), 4).tolist(),
        "values": None if values is None else [amount(value) for value in values],
        "actionNames": actions,
        "unit": unit,
        "policies": [
            {
                "name": name,
                "colour": style.colour(name),
                "actions": run.steps["action"].to_numpy()[stops - 1].tolist(),
                "regret": significant(run.steps["compensation"].to_numpy().cumsum()[stops - 1], 6).tolist(),
            }
            for name, run in runs.items()
        ],
    }
