"""Stock by product, however its table is laid out."""

import pickle

import pytest

import drama_core as dc
from drama_core._utils.text import csv_bytes
from drama_core.io.stock import stock_table
from drama_core.io.warehouses import warehouses_with_report

STOCK = [{"Mug": 1200, "USB hub": 3}, {"Mug": 5, "USB hub": 0}]
KNOWN = [dc.Warehouse("West", 39.5, -119.8, 7), dc.Warehouse("Dallas, TX", 32.8, -96.8)]
PLACED = {
    "long": "warehouse,zip,product,stock\nA,89501,Mug,1200\nB,75201,Mug,5\nA,89501,USB hub,3\n"
    "B,75201,USB hub,0",
    "codes beside names": "SKU,Product name,Warehouse,Price,On hand\n1,Mug,Reno,9,1200\n2,USB hub,Reno,20,3\n"
    "1,Mug,Dallas,9,5\n2,USB hub,Dallas,20,",
    "by city": 'item;city;state;qty\nMug;Reno;NV;"1.200"\nUSB hub;Reno;NV;3\n'
    "Mug;Dallas;TX;5\nUSB hub;Dallas;TX;0",
    "an unknown heading": "site,thing,units\nReno,Mug,1200\nReno,USB hub,3\nDallas,Mug,5\nDallas,USB hub,0",
    "bins": "location,category,bin,stock\nReno,Mug,a,1000\nReno,Mug,b,200\nReno,USB hub,c,3\nDallas,Mug,a,5\n"
    "Dallas,USB hub,b,0",
    "a pivot table": "Warehouse,Product,Sum of Qty\nReno,Mug,1200\n,USB hub,3\nReno Total,,1203\n"
    "Dallas,Mug,5\n,USB hub,0\nDallas Total,,5\nGrand Total,,1208",
    "wide": 'product,"Reno, NV",Dallas\nMug,"1,200",5\nUSB hub,3,',
    "wide with more": "Stock today\nItem,Price,Reno stock,Dallas stock,Total\nMug,9,1200,5,1205\n"
    "USB hub,20,3,0,3\nTotal,,1203,5,1208",
}


@pytest.mark.parametrize("text", PLACED.values(), ids=PLACED)
def test_every_layout_gives_the_same_stock(text):
    sites, report = warehouses_with_report(text.encode())
    assert [(round(site.lon), site.stock) for site in sites] == list(zip([-120, -97], STOCK, strict=True))
    assert "product" in {role.argument for role in report.roles}


@pytest.mark.parametrize(
    "text",
    [
        "product,warehouse,stock\nMug,west,1200\nUSB hub,west,3\nMug,Dallas,5\nUSB hub,Dallas,0",
        "what,West,Dallas DC\nMug,1200,5\nUSB hub,3,0",
    ],
)
def test_stock_alone_goes_to_the_warehouses_already_known(text):
    with pytest.warns(dc.ReadingWarning, match="no stock for “North”"):
        sites = dc.read_warehouses(text.encode(), known=[*KNOWN, dc.Warehouse("North", 47, -100, 9)])
    assert [(site.name, site.lat) for site in sites] == [("West", 39.5), ("Dallas, TX", 32.8), ("North", 47)]
    assert [site.stock for site in sites] == [*STOCK, {}]


@pytest.mark.parametrize(
    "more", ["description\nA,Reno,4,Big\nB,Dallas,2,Small", "products\nA,Reno,4,90\nB,Dallas,2,8"]
)
def test_a_word_alone_does_not_make_stock_by_product(more):
    assert [site.stock for site in dc.read_warehouses(f"name,city,stock,{more}".encode())] == [4, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("site,product,stock\nReno,Mug,1\nReno,Cap,-2", "Row 3: The stock is “-2”"),
        ("site,product,stock\nReno,Mug,1\nReno,,2", "Row 3 has stock but no product"),
        ("site,zip,product,stock\nA,89501,Mug,1\nA,75201,Cap,2", "Row 3 repeats “A”"),
        ("product,Reno,Dallas\nMug,1,2\nCap,3,4\nHat,lots,2", "Row 4: The stock is “lots”"),
    ],
)
def test_bad_stock_is_refused_with_its_row(text, message):
    with pytest.raises(dc.InputError, match=message):
        dc.read_warehouses(text.encode())


@pytest.mark.parametrize("stock", [7, {"=Mug": 4}, {"007": 4, "12": 0}, {f"P{n}": n for n in range(300)}])
def test_the_table_of_stock_left_reads_back(stock):
    sites = [dc.Warehouse(site.name, site.lat, site.lon, stock) for site in KNOWN]
    assert dc.read_warehouses(csv_bytes(stock_table(sites))) == sites


def test_stock_by_product_is_a_value():
    site = dc.Warehouse("A", 40, -100, {"Mug": 4.0, "Cap": 1})
    assert {site, pickle.loads(pickle.dumps(site)), dc.Warehouse("A", 40, -100, {"Cap": 1, "Mug": 4})} == {
        site
    }
    with pytest.raises(TypeError):
        site.stock["Mug"] = 9
    with pytest.raises(dc.InputError, match="“Mug” at A"):
        dc.Warehouse("A", 40, -100, {"Mug": -1})


def test_lines_keep_the_files_order_with_or_without_dates():
    text = b"name,zip,date,product\n#7,02134,2025-03-15,Mug\n#8,00000,,Cap\n#9,60614,,Hat\n"
    text += b"#6,60614,2025-03-14,Cap"
    demand = dc.read_demand(text)
    assert demand.orders["order"].tolist() == ["#6", "#7"]
    assert demand.lines[["row", "order"]].to_numpy().tolist() == [[2, "#7"], [4, "#9"], [5, "#6"]]
    assert demand.unusable[["order", "place", "product"]].to_numpy().tolist() == [["#8", "00000", "Cap"]]
    assert "order" not in dc.read_demand(text, order=False).lines
    assert "order" not in dc.read_demand(b"name,zip\nAnn Lee,02134\nAnn Lee,60614").lines
