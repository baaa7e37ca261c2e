import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.io.networks.reader import TEMPLATE
from tests.locations import PUBLIC_DATA

AIRLINE = """# periods
2

2
1 0 5
0 2 4
2
1 2 0 90.0
1 0 1 50.0
0\t[ 1 2 0 ]\t0.5\t[ 1 0 1 ]\t2.5E-1
1\t[ 1 2 0 ]\t0.1\t[ 1 0 1 ]\t0.9
"""
TABLE = TEMPLATE.to_csv(index=False)
PUBLIC = PUBLIC_DATA / "airline"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_airline_format(encoding):
    network = dc.read_network(AIRLINE.replace("\n", "\r\n").encode(encoding))
    assert network.consumption.tolist() == [[1, 1], [1, 0]]
    assert network.probabilities.tolist() == [[0.5, 0.25], [0.1, 0.9]]
    assert (network.capacity.tolist(), network.rewards.tolist(), network.horizon) == ([5, 4], [90, 50], 2)


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TEMPLATE.to_csv(),
        TABLE.replace("Leg A", "101").replace("Leg B", "On-demand GPUs"),
        "Our flights\n\n" + TABLE.replace(",", ";").replace(".", ",").upper() + "Fares in EUR\n",
        "Name,Fare,Expected "
        "demand,A,B\nx,$100,40,1,\ny,$80,30,,1\nz,$150,20,1,1\nCapacity,,,50,40\nPeriods,100\n",
        TABLE.replace("0.4", "40%").replace("0.3", "30%").replace("0.2", "20%"),
    ],
)
def test_a_table_of_products(text):
    network = dc.read_network(text.encode())
    assert network.consumption.tolist() == [[1, 0], [0, 1], [1, 1]]
    assert network.probabilities == pytest.approx([0.4, 0.3, 0.2])
    assert (network.capacity.tolist(), network.rewards.tolist(), network.horizon) == (
        [50, 40],
        [100, 80, 150],
        100,
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (AIRLINE.replace("0 2 4", "0 2 four"), "Line 6: expected a leg"),
        (AIRLINE.replace("0 2 4", "0 2 -4"), "Line 6: .*negative"),
        (AIRLINE.replace("0 2 4", "0 3 4"), "Line 8: .*needs the leg 0 2"),
        (AIRLINE.replace("0.9\n", "0.95\n"), "Line 11: the probabilities sum to 1.05"),
        (AIRLINE.replace("0.9\n", "nan\n"), "Line 11"),
        (AIRLINE.replace("[ 1 0 1 ]\t0.9", "[ 2 0 1 ]\t0.9"), "Line 11: the itinerary 2 0 1 has no fare"),
        (AIRLINE.replace("\t0.9\n", "\n"), "Line 11: expected period 1"),
        (AIRLINE[: AIRLINE.rindex("\n1\t[")], "Line 10: the file ends"),
        (AIRLINE + "2 [ 1 2 0 ] 0.1\n", "Line 12: there are more"),
        (AIRLINE.replace("periods\n2", "periods\n999999999"), "Line 2: the number of periods"),
        (TABLE.replace("80", "cheap"), "Line 3: “reward” is “cheap”"),
        (TABLE.replace("0.3", "0.7"), "Line 3: the probabilities pass 1"),
        (TABLE.replace(",40", ","), "Line 5: “Leg B” is empty"),
        (TABLE.replace("capacity", "other"), "0 rows called “capacity”"),
        (TABLE[: TABLE.index("horizon")], "number of periods"),
        ("zip,demand\n10001,5\n", "needs the columns"),
    ],
)
def test_a_malformed_file_gets_its_line_and_cause(text, message):
    with pytest.raises(dc.InputError, match=message):
        dc.read_network(text.encode())


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="The public airline files are not beside this checkout.")
@pytest.mark.parametrize(
    ("name", "fluid", "hindsight", "error"),
    [
        ("rm_200_4_1.0_4.0", 21_531, 20_904, 19),
        ("rm_200_6_1.2_8.0", 34_172, 33_792, 42),
        ("rm_600_4_1.6_4.0", 26_324, 26_253, 29),
    ],
)
def test_published_bounds(name, fluid, hindsight, error):
    network = dc.read_network(PUBLIC / f"{name}.txt")
    assert dc.fluid_bound(network) == pytest.approx(fluid, abs=1)
    found = dc.Estimate.from_samples(
        np.array([network.hindsight(network.arrivals(1, path)).best for path in range(500)])
    )
    assert found.mean == pytest.approx(hindsight, abs=3 * math.hypot(found.stderr, error))
