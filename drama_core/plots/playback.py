"""What the browser needs in order to play a path without asking the server."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Ints
from drama_core._utils.story import capital
from drama_core.explain.sentences.policy_names import without_variants
from drama_core.plots import style
from drama_core.plots.timeline import Timeline
from drama_core.problems.results import Run


def packed(numbers: ArrayLike, dtype: str) -> dict[str, str]:
    """An array as Plotly sends its own: `dtype` is f4, i4 or u1."""
    return {
        "dtype": dtype,
        "bdata": base64.b64encode(np.asarray(numbers).astype(f"<{dtype}").tobytes()).decode(),
    }


def stock_left(run: Run) -> Ints:
    """Of one resource, after each decision."""
    return (run.steps["budget"] - run.steps["action"]).to_numpy()


def playback(
    timeline: Timeline,
    runs: Mapping[str, Run],
    actions: Sequence[str] = ("passes", "takes"),
    unit: str = "",
    heights: str | None = None,
) -> dict[str, Any]:
    """For each of the timeline's stops: its period, and each policy's action, stock and regret so far.

    `heights` is the column at which requests are drawn, if it is not their value.
    """
    rows = timeline.stops() - 1
    first = next(iter(runs.values())).steps
    return {
        "noun": capital(timeline.words.request),
        "words": asdict(timeline.words),
        "horizon": timeline.horizon,
        "magnified": timeline.magnified,
        "periods": packed(rows + 1, "i4"),
        "values": packed(first["value"].to_numpy()[rows], "f4") if "value" in first else None,
        "heights": packed(first[heights].to_numpy()[rows], "f4") if heights else None,
        "actionNames": list(actions),
        "unit": unit,
        "policies": [
            {
                "name": name,
                "label": without_variants(name, runs),
                "colour": style.colour(name),
                "actions": packed(run.steps["action"].to_numpy()[rows], "u1"),
                "regret": packed(run.steps["compensation"].to_numpy().cumsum()[rows], "f4"),
                "stock": packed(stock_left(run)[rows], "i4") if "budget" in run.steps else None,
            }
            for name, run in runs.items()
        ],
    }
