"""Whatever a visitor does, in whatever order, the pages show what was entered."""

import copy
import random

import pytest

import drama_core as dc
from drama_core.experiments.record import changes
from drama_core.experiments.record.saving import Work, from_file, to_file
from drama_core.experiments.record.tables import ORDERS, Table
from drama_core.experiments.scenarios import network_editing, presets
from drama_core.experiments.scenarios.costs import DISTANCE, PRICES
from pages.ui.session import state
from tests.pages.test_backtest import LOG

CITIES = {"Reno": (39.5, -119.8), "Albany": (42.7, -73.8), "Miami": (25.8, -80.2), "Omaha": (41.3, -96.0)}
LOGS = {"all.csv": LOG, "some.csv": "\n".join(LOG.splitlines()[:120])}
NO_DATA = {
    "orders": None,
    "weight": None,
    "sites": {},
    "by_nearest": True,
    "costs": DISTANCE,
    "price": 0.005,
    "unit": "km",
    "lost": {},
    "cycle_days": 28,
    "shipped": None,
}
START = {"requests": 300, "stock": None, "policies": {"CE", "CwG (practical)", "RAMS"}, "amount": 0.2}
START |= {"products": 24, **NO_DATA}


def on(family, supposing=False):
    state.visit().family, state.visit().supposing = family, supposing
    return state.current()


def requests(model, draw):
    model["requests"] = draw.choice([40, 60, 100])
    state.adopt(on("multisecretary", draw.random() < 0.5).but(horizon=model["requests"]))


def stock(model, draw):
    if model["orders"] is None:
        model["stock"] = draw.randint(1, 39)
        state.enter(changes.with_stock, "multisecretary", model["stock"])


def policy(model, draw):
    model["policies"] ^= {draw.choice(["Static", "Optimal"])}
    state.adopt(on("multisecretary").with_policies(list(model["policies"])))


def what_if(model, draw):
    model["amount"] = draw.choice([-0.1, 0.1, 0.3])
    scenario = on("multisecretary", supposing=True)
    state.adopt(scenario.but(what_if=scenario.what_if.but(amount=model["amount"])))


def product(model, draw):
    if model["products"] > 2:
        model["products"] -= 1
        rows = network_editing.product_table(on("network"))
        state.adopt(network_editing.with_products(state.current(), rows.head(-1)))


def orders(model, draw):
    model.update(orders=draw.choice(list(LOGS)), weight=None)
    table = Table.of([(model["orders"], LOGS[model["orders"]].encode())])
    state.enter(changes.with_table, ORDERS, state.read(ORDERS, table))


def answer(model, draw):
    if model["orders"]:
        model["weight"] = draw.choice(["quantity", False])
        table = state.space().data.tables[ORDERS].choosing({"weight": model["weight"]})
        state.enter(changes.with_table, ORDERS, state.read(ORDERS, table))


def warehouses(model, draw):
    names = draw.sample(list(CITIES), draw.randint(2, 4))
    sites = {name: model["sites"].get(name, 0) for name in names}
    if draw.random() < 0.7:
        sites[names[0]] += draw.choice([30, 31_000])
        model["by_nearest"] = False
    model["sites"] = sites
    placed = tuple(dc.Warehouse(name, *CITIES[name], units) for name, units in sites.items())
    state.enter(changes.with_warehouses, placed)


def division(model, draw):
    model["by_nearest"] = not model["by_nearest"]
    state.enter(changes.with_shipping, by_nearest_demand=model["by_nearest"])


def costs(model, draw):
    model.update(costs=draw.choice([DISTANCE, PRICES]), price=draw.choice([0.01, 0.02]))
    state.enter(changes.with_costs, kind=model["costs"], per_distance=model["price"])


def unit(model, draw):
    model["unit"] = draw.choice(["km", "miles"])
    state.enter(changes.with_shipping, unit=model["unit"])


def lost(model, draw):
    measure = model["unit"] if model["costs"] == DISTANCE else "money"
    model["lost"][measure] = draw.choice([50.0, 9000.0])
    state.enter(changes.with_lost_cost, model["lost"][measure])


def cycle(model, draw):
    model["cycle_days"] = draw.choice([5, 6, 7])
    state.enter(changes.with_restocking, cycle_days=model["cycle_days"])


def shipped(model, draw):
    if (count := draw.choice([20, 25])) != on("matching").horizon:
        model["shipped"] = count
        state.adopt(state.current().but(horizon=count))


def clear(model, draw):
    model.update(copy.deepcopy(NO_DATA))
    state.enter(changes.without_data)


EDITS = [requests, stock, policy, what_if, product, orders, answer, warehouses, warehouses, division, costs]
EDITS += [unit, lost, cycle, shipped, clear]


def check(model):
    space = state.space()
    for scenario in (space.one_resource, space.supposed):
        assert scenario.horizon == model["requests"]
        if model["orders"] is None:
            assert scenario.budget == (model["stock"] or model["requests"] // 2)
    assert (set(space.one_resource.policies), space.one_resource.what_if) == (model["policies"], None)
    assert (space.supposed.policies, space.supposed.what_if.amount) == (
        presets.WHAT_IF_POLICIES,
        model["amount"],
    )
    assert len(space.record.network.source.products) == model["products"]

    assert space.own_name == model["orders"]
    if model["orders"]:
        rows = [line.split(",") for line in LOGS[model["orders"]].splitlines()[1:]]
        units = len(rows) if model["weight"] is False else sum(int(row[2]) for row in rows)
        assert space.log.demand.orders["quantity"].sum() == sum(space.shipping.places.weight) == units

    rates = dc.Rates(4.0, model["price"]) if model["costs"] == PRICES else None
    lost_cost = model["lost"].get("money" if rates else model["unit"])
    test, problem = space.backtest, space.fulfillment.problem()
    assert (test.rates, test.unit, test.lost_cost) == (rates, model["unit"], lost_cost)
    assert (test.cycle_days, problem.horizon) == (model["cycle_days"], model["shipped"] or problem.horizon)
    assert problem.measure == ("great-circle", model["unit"], rates)
    assert problem.lost_cost == (lost_cost or problem.lost_cost)
    assert (space.demand.source.costs is None, space.demand.source.unit) == (rates is None, model["unit"])
    if sites := model["sites"]:
        assert {site.name: site.stock for site in space.shipping.warehouses} == sites
        given = [0 if model["by_nearest"] else units for units in sites.values()]
        assert [site.stock for site in test.warehouses] == given
        if any(given):
            assert problem.stock.tolist() == given
        if given[0] + given[-1]:
            assert space.demand.share == given[0] / (given[0] + given[-1])


def look(visit, page, model):
    """A page shows the record, and changes nothing in it."""
    before = state.space().record
    app = visit(page)
    assert state.space().record is before
    if page == "demand":
        assert app.multiselect(key="sites").value == list(model["sites"])
        assert (app.radio(key="unit").value, app.radio(key="costs:kind").value) == (
            model["unit"],
            model["costs"],
        )
    else:
        assert app.number_input(key="horizon").value == model["requests"]


@pytest.mark.parametrize("seed", range(8))
def test_random_work_against_a_plain_model(seed, visit, monkeypatch):
    draw, mine = random.Random(seed), state.Visit()
    models, now, files = [copy.deepcopy(START)], 0, []
    monkeypatch.setattr(state, "visit", lambda: mine)
    for _ in range(45):
        move, model = draw.random(), copy.deepcopy(models[now])
        record = state.space().record
        if move < 0.15:
            state.undo()
            now = max(now - 1, 0)
        elif move < 0.25:
            state.redo()
            now = min(now + 1, len(models) - 1)
        elif move < 0.32:
            files.append((to_file(state.current(), Work(record)), model))
            assert dc.load_scenario(files[-1][0]) == state.current()
        elif move < 0.36:
            look(visit, draw.choice(["demand", "design"]), model)
        else:
            if move < 0.43 and files:
                content, model = draw.choice(files)
                state.enter(lambda _, saved=content: state.workspace_of(from_file(saved).work.record))
            else:
                draw.choice(EDITS)(model, draw)
            if state.space().record != record:
                models, now = [*models[: now + 1], model], now + 1
            else:
                assert model == models[now]
        check(models[now])
