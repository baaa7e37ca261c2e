from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.explain.sentences.demand import percent, where_orders_lie, where_values_lie
from drama_core.plots.maps import territories
from drama_core.plots.maps.places import frame_of
from drama_core.plots.maps.projection import map_around


def scenario_of(name, **source):
    return presets.shipping_scenario(name).but(horizon=60).with_source(**source)


@pytest.mark.parametrize(
    "scenario",
    [
        *map(scenario_of, presets.SHIPPING),
        scenario_of("California and Utah, two warehouses", metric="manhattan", unit="miles").but(share=0.8),
    ],
)
def test_every_order_ships_from_the_warehouse_whose_territory_it_is_in(scenario):
    problem = scenario.problem()
    frame = frame_of(problem.demand, problem.warehouses)
    grid = territories.grid_over(frame, problem)
    slack = 0.005 * (problem.lost_cost - problem.rewards).max()  # the grid's error, near a border
    for name in scenario.offered:
        run = dc.simulate(problem, scenario.policy(name), seed=3)
        places = problem.demand.table.iloc[run.steps["type"]]
        x, y = frame.area.project(places["lat"], places["lon"])
        stock = problem.stock_before(run.steps["action"].to_numpy())
        prices = territories.relative_prices(run)
        for row, action in enumerate(run.steps["action"]):
            leads = grid.leads(prices[row])
            assert not (leads[stock[row] == 0] > 0).any()
            if action:
                lead = RegularGridInterpolator((grid.y, grid.x), leads[action - 1])((y[row], x[row]))
                assert lead > -slack, (name, row)


@pytest.mark.parametrize("share", [0.3, 1.0, 2.0])
def test_the_still_picture_has_territories_and_names_its_order(share):
    problem = scenario_of("United States, five warehouses").but(share=share).problem()
    run = dc.simulate(problem, dc.CE())
    figure = dc.plot(run)
    row = territories.telling_order(problem, run)
    assert sum(trace.type == "contour" for trace in figure.data) >= 2
    assert f"at order {row + 1}<" in figure.layout.annotations[0].text


def test_a_policy_without_prices_gets_no_territories():
    class First(dc.Policy):
        def act(self, state):
            return int(np.flatnonzero(state.allowed)[0])

    figure = dc.plot(dc.simulate(scenario_of("The paper's unit square").problem(), First()))
    assert "no territories" in figure.layout.annotations[0].text
    assert not any(trace.type == "contour" for trace in figure.data)


@pytest.mark.parametrize(
    "places",
    [
        [[47.6, -122.3], [25.8, -80.2], [61.2, -149.9], [21.3, -157.9], [18.4, -66.1], [13.5, 144.8]],
        [[-33.9, 151.2], [-36.8, 174.8], [-17.5, -179.0]],
        [[1.3, 103.8], [-6.2, 106.8]],
        [[51.5, -0.1], [40.7, -74.0], [35.7, 139.7]],
    ],
)
def test_locating_a_point_undoes_projecting_it(places):
    lat, lon = np.array(places).T
    area = map_around(lat, lon)
    assert area.locate(*area.project(lat, lon)) == pytest.approx(np.array([lat, lon]), abs=1e-3)


def test_a_map_fits_its_data_and_the_cover_leaves_land_open():
    source = presets.CALIFORNIA_UTAH
    table = source.places.demand().table
    frame = frame_of(source.places.demand(), source.warehouses)
    x, y = frame.area.project(table["lat"], table["lon"])
    assert np.ptp(x) > 0.9 * frame.box.width and np.ptp(y) > 0.9 * frame.box.height
    cover = frame.area.abroad(frame.box)

    def covered(lat, lon):
        east, north = cover - frame.area.project([lat], [lon])
        return abs(np.diff(np.unwrap(np.arctan2(north, east))).sum()) > 1

    assert covered(34, -123) and covered(32.2, -115.5)
    assert not covered(36.7, -119.8) and not covered(39.5, -117)


def test_the_demand_sentence_claims_two_groups_only_when_the_gap_parts_them():
    assert where_orders_lie(presets.CALIFORNIA_UTAH).headline.startswith("Orders fall into two groups")
    assert "no gap" in where_orders_lie(presets.CALIFORNIA_UTAH.but(gaps=())).headline
    assert "Few lie" not in where_orders_lie(presets.CALIFORNIA_UTAH.but(gaps=((450.0, 700.0),))).headline
    first, second = presets.CALIFORNIA_UTAH.warehouses
    far = presets.CALIFORNIA_UTAH.but(warehouses=(first, replace(second, lon=-70.0)))
    assert where_orders_lie(far).headline == "Every order is nearer Sacramento."
    assert "**50%** are up to 0.250 and **50%** are 0.750 or more" in where_values_lie(dc.bimodal()).remark
    assert [percent(share) for share in (0, 0.001, 0.999, 1)] == ["0%", "under 1%", "over 99%", "100%"]
