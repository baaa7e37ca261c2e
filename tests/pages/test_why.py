import pytest

from drama_core.experiments.scenarios import presets
from tests.pages.figures import figures

SMALL = presets.PLAIN.but(horizon=40)


def test_policies_with_no_exact_map_are_named_and_the_rest_are_drawn(visit):
    app = visit("why", SMALL.with_policies(["Static", "CE", "CwG", "Learning CE"]))
    assert "There is no exact map for Static" in app.info[0].value and "Learning CE" in app.info[0].value
    assert figures(app)[0].count('"heatmap"') == 2
    app.number_input(key="why:period").set_value(31).run()
    app.number_input(key="why:left").set_value(4).run()
    assert any("4 units of stock must last for 10 requests" in each.value for each in app.markdown)


@pytest.mark.parametrize(("show", "share"), [("Where mistakes are dear", 0.0), ("Two endings", 1.0)])
def test_with_nothing_to_decide_it_says_so_and_offers_the_stock(visit, show, share):
    app = visit("why", SMALL.but(share=share), show=show)
    assert "nothing to decide" in app.error[0].value
    (stock,) = [box for box in app.number_input if box.label.startswith("Stock, B")]
    assert not stock.set_value(20).run().error
