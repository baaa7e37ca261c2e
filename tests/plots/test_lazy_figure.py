"""A draft against Plotly's own figure."""

import base64
import copy
import json
import pickle

import numpy as np
import plotly.graph_objects as go
import pytest

from drama_core.plots.lazy_figure import LazyFigure

ARRAYS = [
    np.array([1, -200, 30_000]),
    np.array([1, 2**20]),
    np.array([1, 2**40]),
    np.array([0.5, np.nan], dtype=np.float32),
    np.arange(12.0).reshape(3, 4).T,
    np.arange(10.0)[::3],
    np.array(["a", "b"]),
    np.array([True, False]),
    np.array([]),
]


def whole(z):
    return {"data": [{"type": "heatmap", "z": z}], "layout": {"height": 300}}


def as_the_browser_reads(figure):
    z = json.loads(figure.to_json(validate=False))["data"][0]["z"]
    if not isinstance(z, dict):
        return np.array(z)
    flat = np.frombuffer(base64.b64decode(z["bdata"]), z["dtype"])
    return flat.reshape([int(size) for size in z.get("shape", "-1").split(",")])


@pytest.mark.parametrize("z", ARRAYS)
def test_the_browser_gets_the_same_numbers(z):
    np.testing.assert_array_equal(
        as_the_browser_reads(LazyFigure(whole(z))), as_the_browser_reads(go.Figure(whole(z)))
    )


def test_it_becomes_a_whole_figure_when_it_is_read_changed_or_copied():
    figure = LazyFigure(whole(ARRAYS[0]))
    figure.to_dict()["layout"]["height"] = 1
    for twin in (copy.deepcopy(figure), pickle.loads(pickle.dumps(figure))):
        assert twin.layout.height == 300
    assert figure.update_layout(height=400).to_dict()["layout"]["height"] == 400
    assert figure.data[0].z.tolist() == ARRAYS[0].tolist()
    assert not hasattr(figure, "no_such_part")
