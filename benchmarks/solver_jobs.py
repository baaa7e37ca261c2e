"""The paths that `benchmarks.solvers` times. It uses only what both versions of the library have.

Run as a script, it reads a job's name and a seed from each line of its input, and answers with the
processor time of that path and a digest of its decisions.
"""

import hashlib
import json
import sys
import time
from functools import cache
from pathlib import Path
from typing import Any

import drama_core as dc
from drama_core.experiments.scenarios.places import Places
from drama_core.experiments.scenarios.presets import NETWORKS
from drama_core.experiments.scenarios.shipping import Shipping

WAREHOUSES = "20 warehouses"
CITIES = {
    "New York": (40.7, -74.0),
    "Los Angeles": (34.1, -118.2),
    "Chicago": (41.9, -87.6),
    "Houston": (29.8, -95.4),
    "Phoenix": (33.4, -112.1),
    "Philadelphia": (40.0, -75.2),
    "Dallas": (32.8, -96.8),
    "San Francisco": (37.8, -122.4),
    "Jacksonville": (30.3, -81.7),
    "Columbus": (40.0, -83.0),
    "Charlotte": (35.2, -80.8),
    "Seattle": (47.6, -122.3),
    "Denver": (39.7, -105.0),
    "Boston": (42.4, -71.1),
    "Nashville": (36.2, -86.8),
    "Kansas City": (39.1, -94.6),
    "Atlanta": (33.7, -84.4),
    "Miami": (25.8, -80.2),
    "Minneapolis": (45.0, -93.3),
    "Salt Lake City": (40.8, -111.9),
}


@cache
def prepared(job: str) -> tuple[Any, Any]:
    """The job's problem and policy, after a path that compiles whatever they need."""
    problem: Any
    policy: Any = dc.RAMS(20)
    if job == WAREHOUSES:
        sites = tuple(dc.Warehouse(name, *place) for name, place in CITIES.items())
        problem = Shipping(Places("united-states"), sites).problem(1000, 1.0)
        policy = dc.CE()
    elif job in NETWORKS:
        problem = NETWORKS[job].problem(200, 1.0)
    else:
        problem = dc.read_network(Path(job).read_bytes())
    dc.simulate(problem, policy, 0)
    return problem, policy


def main() -> None:
    for line in sys.stdin:
        job, seed = json.loads(line)
        problem, policy = prepared(job)
        start = time.process_time()
        run = dc.simulate(problem, policy, seed)
        seconds = time.process_time() - start
        decisions = hashlib.sha256(run.steps["action"].to_numpy().tobytes()).hexdigest()
        print(json.dumps([seconds, decisions]), flush=True)


if __name__ == "__main__":
    main()
