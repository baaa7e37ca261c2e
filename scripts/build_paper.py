"""Recompute the results that the Paper page opens on. Run `make paper`."""

import pandas as pd

from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain.paper import PANELS, STORED

if __name__ == "__main__":
    tables = []
    for letter, panel in PANELS.items():
        print(f"({letter}) {panel.title}", flush=True)
        points = panel.points()
        tables.append(tidy_table(points, run_all(points)).assign(panel=letter))
    pd.concat(tables).to_csv(STORED, index=False, float_format="%.8g", lineterminator="\n")
