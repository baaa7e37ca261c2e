from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import drama_core as dc
from tests.io.fuzzing import TARGETS, is_read

SEEDS = range(50)


@pytest.mark.parametrize("target", TARGETS)
def test_a_mutated_file_is_read_or_refused(target):
    read = sum(is_read(target, seed) for seed in SEEDS)
    assert 0 < read < len(SEEDS)


@pytest.mark.parametrize(
    "odd",
    [10**400, -(10**5000), Fraction(10**400), 1.7e308, np.nan, Decimal("sNaN"), 1j],
    ids=lambda value: type(value).__name__,
)
@pytest.mark.parametrize(
    "call",
    [
        lambda odd: dc.Cluster(0, odd),
        lambda odd: dc.discrete([1, 2], [1, odd]),
        lambda odd: dc.Multisecretary(dc.uniform(), odd, 1),
        lambda odd: dc.simulate(dc.Multisecretary(dc.uniform(), 2, 1), dc.CE(), odd),
        lambda odd: dc.Network([1, odd], [[1], [1]], [0.5, 0.5], [1], 2),
        lambda odd: dc.sample_demand(odd),
        lambda odd: dc.read_demand(b"zip\n10001", odd),
        lambda odd: dc.read_demand(b"zip\n10001", sheet=odd),
        lambda odd: dc.read_network(b"1", odd),
        lambda odd: dc.load_scenario({"format": "drama-scenario", "version": odd}),
    ],
    ids=range(10),
)
def test_a_huge_or_odd_number_is_refused_in_a_few_words(call, odd):
    with pytest.raises(dc.InputError) as refusal:
        call(odd)
    assert len(str(refusal.value)) < 250


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("reward,probability,Leg\n1,0.5,1\ncapacity,,3", "no column of product names"),
        ("product,reward,probability,Leg\n,1,0.5,1\n,,,3", "no column of product names"),
        ("product,reward,demand,Leg\nA,1,1e308,1\nB,1,1e308,1\ncapacity,,,3", "Line 2"),
    ],
)
def test_network_tables_that_cannot_be_used(text, message):
    with pytest.raises(dc.InputError, match=message):
        dc.read_network(text.encode())
