"""Tables of results, for download."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from drama_core.distributions.distribution import Distribution
from drama_core.problems.multisecretary.profiles import LEVELS, Profile
from drama_core.problems.results import Run


def steps_table(runs: Mapping[str, Run]) -> pd.DataFrame:
    """Every policy's steps, one under the other."""
    table = pd.concat({name: run.steps for name, run in runs.items()}, names=["policy", None])
    return table.reset_index("policy").reset_index(drop=True)


def profile_table(profiles: Mapping[str, Profile]) -> pd.DataFrame:
    tables = []
    for name, profile in profiles.items():
        fan = {f"threshold_{level:.0%}": column for level, column in zip(LEVELS, profile.fan.T, strict=True)}
        facts = {
            "regret_before": profile.regret_before,
            "margin": profile.margin,
            "paths": profile.paths,
            "share_in_gap": profile.in_gap,
        }
        tables.append(pd.DataFrame({"policy": name, "period": profile.periods, **fan, **facts}))
    return pd.concat(tables, ignore_index=True)


def quantile_table(values: Distribution) -> pd.DataFrame:
    shares = np.arange(1001) / 1000
    return pd.DataFrame({"share_at_or_below": shares, "value": values.quantile(shares)})
