import pytest

from drama_core.experiments.scenarios import network_editing as editing
from drama_core.experiments.scenarios import presets
from drama_core.io.networks.reader import TEMPLATE
from tests.io.networks.test_reader import AIRLINE
from tests.pages.entered import scenario_of
from tests.pages.figures import figures

SMALL = presets.network_scenario("The paper's two resources").but(horizon=30, longest=20, paths=4, futures=3)


@pytest.mark.parametrize("view", ["Path", "Prices", "Regret", "Edit"])
@pytest.mark.parametrize("name", presets.NETWORKS)
def test_every_policy_runs_or_says_why_not(visit, name, view):
    app = visit("network", SMALL.but(source=presets.NETWORKS[name], policies=SMALL.offered), view=view)
    assert not app.error
    assert bool(app.warning) == (view != "Edit" and presets.NETWORKS[name].spread != "fixed")
    assert all("does not apply" in warning.value or "too many" in warning.value for warning in app.warning)
    assert bool(figures(app)) == (view != "Edit")


def test_regret_comes_with_paired_differences(visit):
    app = visit("network", SMALL, view="Regret")
    assert any(table.value.columns[1].startswith("Loses more than") for table in app.table)
    assert any("Optimal is added as the floor" in each.value for each in app.caption)
    assert not visit("regret", SMALL, against="budget").error


@pytest.mark.parametrize("content", [AIRLINE, TEMPLATE.to_csv(index=False)])
def test_uploads(visit, content):
    app = visit("network", SMALL)
    app.file_uploader[0].set_value(("net.txt", content.encode(), "text/plain")).run()
    good = scenario_of(app)
    assert (good.name, good.source.uploaded, len(app.exception)) == ("net.txt", True, 0)
    app.file_uploader[0].set_value(("bad.txt", content.replace("0.", "x.").encode(), "text/plain")).run()
    assert "Line" in app.error[0].value
    assert scenario_of(app) == good


def test_generating_a_hub(visit):
    app = visit("network", SMALL)
    next(button for button in app.button if button.label == "Generate").click().run()
    assert scenario_of(app).problem().consumption.shape == (24, 6)


def test_editing_keeps_rows_and_columns_together():
    only_b = editing.resource_table(SMALL).drop(0).assign(Capacity=7)
    with pytest.raises(ValueError, match="Products use A"):
        editing.with_resources(SMALL, only_b)
    scenario = editing.with_products(SMALL, editing.product_table(SMALL).drop([0, 1]).assign(**{"Uses A": 0}))
    scenario = editing.with_resources(scenario, only_b)
    problem = scenario.problem()
    assert (problem.capacity.tolist(), problem.consumption.ravel().tolist()) == ([1], [1, 1, 1, 1])
    assert editing.resource_table(scenario)["Capacity"].tolist() == [7]  # for the 200 periods that are listed
    assert problem.probabilities.tolist() == [0.2, 0.2, 0.1, 0.1]


@pytest.mark.parametrize(("page", "query"), [("network", {"view": "Regret"}), ("regret", {})])
def test_regret_has_a_floor_where_optimal_is_out_of_reach(visit, page, query):
    hub = SMALL.but(source=presets.NETWORKS["A hub and three spokes"], policies=("Lagrangian",), longest=60)
    app = visit(page, hub, **query)
    assert any("No online policy can lose less than" in each.value for each in app.markdown)
    assert "Floor: no online policy loses less" in figures(app)[0]
