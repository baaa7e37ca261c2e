import math

import pandas as pd
import pytest

import drama_core as dc
from drama_core.experiments.scenarios.editing import gap_table
from drama_core.experiments.scenarios.presets import CALIFORNIA_UTAH
from drama_core.io.fulfillment.distances import distances
from drama_core.io.fulfillment.warehouse import Warehouse, find_place


def at(lat, lon):
    return dc.Demand(pd.DataFrame({"zip": [None], "lat": [lat], "lon": [lon], "weight": [1.0]}))


def test_distances():
    degree = 6371.0088 * math.pi / 180
    assert distances(at(0, 179.5), [Warehouse("W", 0, -179.5)])[0, 0] == pytest.approx(degree)
    assert distances(at(0, 0), [Warehouse("W", 90, 33)], unit="miles")[0, 0] == pytest.approx(
        90 * degree / 1.609344
    )
    assert distances(at(-1, 0), [Warehouse("W", 1, 3)], "manhattan")[0, 0] == pytest.approx(5 * degree)


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("reno", "Reno, NV"),
        ("Portland ME", "Portland, ME"),
        ("St. Louis, mo", "Saint Louis, MO"),
        ("2134", "Allston, MA 02134"),
        ("45.5, -73.6", "45.50, -73.60"),
    ],
)
def test_find_place(query, name):
    assert find_place(query).name == name


@pytest.mark.parametrize("query", ["", "Atlantis, ZZ", "00000", "95, 10"])
def test_unknown_places_are_refused(query):
    with pytest.raises(dc.InputError):
        find_place(query)


def test_california_and_utah_where_cwg_loses():
    values = CALIFORNIA_UTAH.distribution()
    (gap,) = gap_table(values).to_dict("records")
    assert len(values.atoms[0]) == 2055
    assert (gap["Widest empty part"], gap["Share below"]) == pytest.approx((201, 0.077), rel=0.005)
    problem = CALIFORNIA_UTAH.problem(10_000, 1 - gap["Share below"])
    found = [dc.regret(problem, policy).mean for policy in (dc.CE(), dc.CwG(static_tail=False), dc.Optimal())]
    assert found == pytest.approx([5100, 8200, 3300], rel=0.02)


def test_changing_a_sample_leaves_the_next_one_as_it_was():
    mine = dc.sample_demand("california-utah")
    people = mine.table["weight"].sum()
    mine.table["weight"] = 1.0
    assert dc.sample_demand("california-utah").table["weight"].sum() == people
    assert CALIFORNIA_UTAH.places.demand().table["weight"].sum() == people
