"""What was earned, and its share of hindsight. First come is the yardstick."""

import math
from collections.abc import Mapping

import pandas as pd

from drama_core._utils.text import amount
from drama_core.experiments.tasks import FLOOR
from drama_core.explain.sentences.policy_names import BEST, without_variants

YARDSTICK = "First come"


def share_of_hindsight(regret: float, hindsight: float) -> str:
    """Such as "99.3%", with as many decimals as it takes to tell a loss from none."""
    if not hindsight or not math.isfinite(lost := regret / hindsight):
        return "–"
    if 1e-12 < lost < 1e-6:
        return "over 99.9999%"
    places = max(1, -math.floor(math.log10(abs(lost))) - 2) if abs(lost) > 1e-12 else 0
    return f"{1 - lost:z.{places}%}"


def earnings_table(regrets: Mapping[str, float], hindsight: float, unit: str) -> pd.DataFrame:
    """From hindsight down, in plain text, for one path or for averages. A negative reward is a cost."""
    sign, heading = (-1, "Cost") if hindsight < 0 else (1, "Earned")
    rows = [
        (
            BEST if name == FLOOR else name,
            amount(sign * (hindsight - regret), unit),
            share_of_hindsight(regret, hindsight),
            amount(regret, unit),
        )
        for name, regret in [("Hindsight", 0.0), *sorted(regrets.items(), key=lambda each: each[1])]
    ]
    return pd.DataFrame(rows, columns=["Policy", heading, "Share of hindsight's", "Regret"])


def yardstick_sentence(regrets: Mapping[str, float], hindsight: float, yardstick: str) -> str:
    """The share of hindsight that it earns, beside that of the policy that loses least."""
    rivals = {name: regret for name, regret in regrets.items() if name not in (yardstick, FLOOR)}
    verb = "spends" if hindsight < 0 else "earns"
    said = f"{yardstick} {verb} {share_of_hindsight(regrets[yardstick], hindsight)} of what hindsight does"
    if rivals:
        best = min(rivals, key=rivals.__getitem__)
        said += f", and {best} {share_of_hindsight(rivals[best], hindsight)}"
    return without_variants(f"{said}.", regrets) if hindsight else "Hindsight earns nothing here."
