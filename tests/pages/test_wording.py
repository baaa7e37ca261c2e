"""Errors and labels use the words that are on the screen."""

import pytest

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.problems.network.airline import hub_and_spoke


@pytest.mark.parametrize(
    ("key", "typed", "said"), [("horizon", 0, "The number of requests is 0"), ("budget", -5, "The stock is")]
)
def test_a_refusal_names_the_box_that_it_stands_beside(visit, key, typed, said):
    app = visit("sample_path", presets.DEFAULT.but(horizon=20, policies=("CE",)))
    assert app.number_input(key=key).set_value(typed).run().error[0].value.startswith(said)


@pytest.mark.parametrize(
    ("sizes", "said"), [((0, 1), "The number of requests is 0"), ((5, -1), "The stock is")]
)
def test_the_library_uses_the_same_words(sizes, said):
    with pytest.raises(dc.InputError, match=said):
        dc.Multisecretary(dc.uniform(), *sizes)


def test_a_fare_class_does_not_read_as_a_fare():
    products = hub_and_spoke(3).products
    assert {name.partition(", ")[2] for name in products} == {"class 0", "class 1"}
