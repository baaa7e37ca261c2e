"""Finished tasks on disk, so that an interrupted run can resume.

A line is one task. Keys depend on a task's whole content, so a line is never used for another task.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np

from drama_core import __version__
from drama_core.experiments.tasks import Result
from drama_core.problems.results import Estimate, Sampled


class Journal:
    def __init__(self, path: Path) -> None:
        self.path = path

    def read(self) -> dict[str, Result]:
        results: dict[str, Result] = {}
        for line in self.path.read_bytes().splitlines() if self.path.exists() else []:
            try:
                version, key, found = json.loads(line)
                if version == __version__:
                    results[key] = _result(found)
            except (ValueError, TypeError, KeyError):  # a line cut short when the run was killed
                continue
        return results

    def add(self, key: str, result: Result) -> None:
        found: Any
        if isinstance(result, Sampled):
            found = [column.tolist() for column in result]
        else:
            found = {"exact": [[each.mean, each.notes] for each in result]}
        with self.path.open("a", encoding="utf-8") as file:
            file.write("\n" + json.dumps([__version__, key, found]))


def _result(found: Any) -> Result:
    if isinstance(found, list):
        return Sampled(*np.array(found, dtype=float))
    return [Estimate(mean, notes=tuple(notes)) for mean, notes in found["exact"]]
