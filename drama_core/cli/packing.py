"""Tasks as bytes, apart from their sources. A source can be megabytes, and many tasks share it.

Bytes also keep Dask from searching a source's long tuples for tasks of its own.
"""

import io
import pickle
from collections.abc import Sequence

from drama_core._utils.cache import cached
from drama_core.experiments.scenarios.scenario import Source
from drama_core.experiments.tasks import Task


class Packer:
    """`sources` has each distinct source of the tasks, packed."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        distinct = dict.fromkeys(task.scenario.source for task in tasks)
        self._numbers = {source: number for number, source in enumerate(distinct)}
        self.sources = [pickle.dumps(source) for source in distinct]

    def pack(self, task: Task) -> tuple[bytes, int]:
        """The task without its source, and the source's place in `sources`."""
        packed = io.BytesIO()
        _Pickler(packed, task.scenario.source).dump(task)
        return packed.getvalue(), self._numbers[task.scenario.source]


def unpack(packed: bytes, source: bytes) -> Task:
    return _Unpickler(io.BytesIO(packed), _unpack_source(source)).load()


@cached(maxsize=4)
def _unpack_source(packed: bytes) -> Source:
    return pickle.loads(packed)


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, source: Source) -> None:
        super().__init__(file)
        self._source = source

    def persistent_id(self, part: object) -> str | None:
        return "source" if part is self._source else None


class _Unpickler(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, source: Source) -> None:
        super().__init__(file)
        self._source = source

    def persistent_load(self, name: object) -> Source:
        return self._source
