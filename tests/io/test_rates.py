import numpy as np
import pytest

import drama_core as dc
from drama_core.io.rates import band_table, bands_from


@pytest.mark.parametrize(
    "text",
    [
        "up to,price\n150,8.5\n1200,11\n,14\n",
        "150,8.5\n1200,11\n9000,14\n",
        "Price,Max distance\n14,9000\n8.5,150\n11,1200\n",
        "Zone,From miles,To miles,Rate\n2,0,150,$8.50\n3,151,1200,$11.00\n4,1201,,$14.00\n",
        'Miles,Cost\n0-150,8.5\n"151 - 1,200",11\n1201+,14\n',
        "Distance,Cost\nup to 150 mi,8.5\n150 to 1200 mi,11\nover 1200 mi,14\n",
        "from,price\n150,11\n0,8.5\n1200,14\n",
        "Our rates\n\nDistance;Price\n150;8,50\n1.200;11,00\n9.000;14,00\n",
        "max_km,rate_usd\n241.5,8.5\n1931.3,11\n9000,14\n",
    ],
)
def test_one_tariff_in_many_spellings(text):
    bands = dc.read_rates(text.encode(), "miles").bands
    costs = dc.Rates(bands=bands).cost(np.array([0, 150, 151, 1200, 1201, 20_000]))
    assert costs.tolist() == [8.5, 8.5, 11, 11, 14, 14]
    assert bands_from(band_table(bands)) == bands


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("zone,price\n2,8\n3,9\n", "no single column of distances"),
        ("up to kg,price\n2,8\n3,9\n", "no single column of distances"),
        ("up to,rate per mile\n100,0.2\n200,0.1\n", "a price per distance"),
        ("up to,price\n100,8\n200,ask\n300,9\n", "Row 3"),
        ("up to,price\n100,8\n100,9\n", "a longest distance of its own"),
        ("up to,price\n100,8\n200,-9\n", "0 or more"),
        ("up to,price\n" + "1,2\n" * 201, "over 200 rows"),
        ("up to,price\n", None),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(text, message):
    with pytest.raises(dc.InputError, match=message):
        dc.read_rates(text.encode(), "km")
