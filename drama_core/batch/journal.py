"""Finished tasks on disk, so that an interrupted run can resume.

A line is one task. Keys depend on a task's whole content, so a line is never used for another task.
"""

import json
from pathlib import Path

import numpy as np

from drama_core import __version__
from drama_core.experiments.tasks import Result
from drama_core.results import Outcomes


class Journal:
    def __init__(self, path: Path) -> None:
        self.path = path

    def read(self) -> dict[str, Result]:
        results: dict[str, Result] = {}
        for line in self.path.read_bytes().splitlines() if self.path.exists() else []:
            try:
                version, key, found = json.loads(line)
                if version == __version__:
                    results[key] = (
                        found if isinstance(found, float) else Outcomes(*np.array(found, dtype=float))
                    )
            except (ValueError, TypeError):  # a line cut short when the run was killed
                continue
        return results

    def add(self, key: str, result: Result) -> None:
        found = [column.tolist() for column in result] if isinstance(result, Outcomes) else result
        with self.path.open("a", encoding="utf-8") as file:
            file.write("\n" + json.dumps([__version__, key, found]))
