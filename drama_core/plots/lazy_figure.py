"""A Plotly figure that stays as plain dicts until someone reads or changes its parts.

Building Plotly's objects and copying them out again takes longer than most simulations, and the app
only ever wants the dicts.
"""

import base64
from typing import Any

import numpy as np
import plotly.graph_objects as go

# The types of array that plotly.js reads from bytes.
PACKED_TYPES = ("i1", "i2", "i4", "u1", "u2", "u4", "f4", "f8")


class LazyFigure(go.Figure):
    def __init__(self, whole: dict[str, Any]) -> None:
        self.__dict__["_whole"] = whole

    def __getattr__(self, name: str) -> Any:
        """Python calls this only for an attribute that is missing, as all of Plotly's are at first."""
        if "_whole" not in self.__dict__:
            raise AttributeError(name)
        super().__init__(self.__dict__.pop("_whole"), _validate=False)
        return getattr(self, name)

    def to_dict(self) -> dict[str, Any]:
        return _encoded(self._whole) if "_whole" in self.__dict__ else super().to_dict()


def _encoded(part: Any) -> Any:
    """A copy, with its arrays as plotly.js takes them."""
    if isinstance(part, dict):
        return {key: _encoded(value) for key, value in part.items() if value is not None}
    if isinstance(part, list | tuple):
        return [_encoded(item) for item in part]
    return _packed(part) if isinstance(part, np.ndarray) else part


def _packed(array: np.ndarray) -> Any:
    if array.dtype.kind == "i" and (largest := np.abs(array).max(initial=0)) < 2**31:
        array = array.astype(np.int16 if largest < 2**15 else np.int32)
    kind = array.dtype.str[1:]
    if kind not in PACKED_TYPES or not array.size:
        return array.tolist()
    packed = {"dtype": kind, "bdata": base64.b64encode(array.tobytes()).decode()}
    return packed | ({"shape": ", ".join(map(str, array.shape))} if array.ndim > 1 else {})
