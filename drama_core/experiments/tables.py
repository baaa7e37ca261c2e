"""Tables of runs, for download."""

from collections.abc import Mapping

import pandas as pd

from drama_core.results import Run


def steps_table(runs: Mapping[str, Run]) -> pd.DataFrame:
    """Every policy's steps, one under the other."""
    table = pd.concat({name: run.steps for name, run in runs.items()}, names=["policy", None])
    return table.reset_index("policy").reset_index(drop=True)
