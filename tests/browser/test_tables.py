"""Adding, editing and deleting a row in each of the seven tables."""

import re

import pandas as pd
from playwright.sync_api import expect

from benchmarks.harness import answered, settle
from drama_core.distributions.clusters import Cluster
from drama_core.experiments.backtest.example import EXAMPLE_FILE
from drama_core.experiments.scenarios.presets import network_scenario
from drama_core.experiments.scenarios.saving import from_link, to_link
from tests.browser.menus import go_to
from tests.browser.tables import Table

TWO_RESOURCES = "The paper's two resources"


def scenario_in_address(page):
    return from_link(re.search(r"[?&]s=([^&]+)", page.url)[1])


def test_build_three_clusters_watch_their_path_and_plot_their_regret(app, tab):
    page = tab(f"{app}/design")
    page.get_by_text("The clusters as a table").click()
    clusters = Table(page, "Mass")
    row = clusters.add_row()
    clusters.type(row, 0, 220)
    expect(page.get_by_text("Row 3 has no “To” yet")).to_be_visible()
    clusters.type(row, 1, 340)
    clusters.type(row, 2, 0.25)
    expect(page.get_by_role("alert").filter(has_text="overlap")).to_be_visible()
    expect(page.get_by_text("Your scenario: Seats on a flight")).to_be_visible()
    clusters.type(row, 1, 260)
    expect(page.get_by_role("slider", name="Cluster 3: upper edge")).to_be_visible()
    assert Cluster(220, 260, 0.25) in scenario_in_address(page).source.clusters

    go_to(page, "Sample path")
    page.get_by_role("button", name="Play", exact=True).click()
    expect(page.locator(".drama-curtain").first).to_be_visible()
    go_to(page, "Regret")
    expect(page.get_by_text("Your scenario: Your design")).to_be_visible()
    expect(page.locator(".st-key-slide .scatterlayer .trace").first).to_be_attached()
    assert len(scenario_in_address(page).source.clusters) == 3

    go_to(page, "Design")
    page.get_by_text("The clusters as a table").click()
    clusters.delete(0)
    expect(page.get_by_role("slider", name="Cluster 3: upper edge")).to_have_count(0)
    assert min(cluster.low for cluster in scenario_in_address(page).source.clusters) == 220


def test_fulfillments_warehouses_keep_a_blank_row_while_another_is_edited(app, tab):
    page = tab(f"{app}/fulfillment")
    page.get_by_text("Edit or upload the warehouses").click()
    sites = Table(page, "Latitude")
    row = sites.add_row()
    sites.type(0, 1, 45)
    sites.expect_size(6)
    for column, text in enumerate(["Denver", 39.7, -105]):
        sites.type(row, column, text)
    sites.delete(1)
    source = scenario_in_address(page).source
    assert [site.name for site in source.warehouses] == ["Reno", "Chicago", "Atlanta", "Allentown", "Denver"]
    assert source.warehouses[0].lat == 45 and source.by_nearest_demand
    sites.type(4, 3, 7)
    assert scenario_in_address(page).source.warehouses[4].stock == 7


def test_a_networks_products_and_resources(app, tab):
    page = tab(f"{app}/network?view=Edit&s={to_link(network_scenario(TWO_RESOURCES))}")
    products, resources = Table(page, "Probability"), Table(page, "Capacity")
    resources.add("C", 30)
    products.delete(0)
    row = products.add("C only", 2, 0.2)
    products.type(row, 5, 1)
    source = scenario_in_address(page).source
    assert (source.resources, source.capacity) == (("A", "B", "C"), (100, 100, 30))
    assert (source.products[-1], source.rewards[-1], source.consumption[-1]) == ("C only", 2, (0, 0, 1))
    resources.delete(2)
    expect(page.get_by_text("Products use C")).to_be_visible()
    products.delete(row)
    assert scenario_in_address(page).source.resources == ("A", "B")


def test_demands_gaps(app, tab):
    page = tab(f"{app}/demand")
    page.get_by_text("Overrule the gaps").click()
    gaps = Table(page, "Share below")
    for _ in range(gaps.size()):
        gaps.delete(0)
    gaps.add(-100, 100)
    gaps.type(0, 1, 200)
    page.get_by_role("button", name="See the thresholds").click()
    page.wait_for_url(re.compile(r"sample_path\?.*s="))
    ((low, high),) = scenario_in_address(page).source.gaps
    assert low <= -100 and high == 200  # the table moves an edge out to the nearest order


def test_backtests_rates_and_warehouses(app, tab):
    page = tab(f"{app}/backtest")
    log = pd.read_csv(EXAMPLE_FILE, dtype=str, nrows=600).to_csv(index=False)  # each edit runs it again
    file = {"name": "orders.csv", "mimeType": "text/csv", "buffer": log.encode()}
    page.locator("input[type=file]").first.set_input_files(file)
    page.get_by_role("button", name="Use cycles of 7 days").click()
    expect(page.locator(".st-key-answer")).to_contain_text("orders.csv")
    page.get_by_text("Costs and unit").click()
    page.get_by_text("Edit or upload the warehouses").click()
    page.get_by_text("A rate table", exact=True).click()
    settle(page)
    bands, sites = Table(page, "Price"), Table(page, "Latitude")
    bands.add(500, 7)
    bands.delete(0)
    sites.delete(0)
    sites.add("Denver", 39.7, -105)
    page.get_by_role("button", name="Download").first.click()
    page.get_by_text("Command", exact=True).click()
    command = page.get_by_test_id("stCode")
    expect(command).to_contain_text("--band=500.0=7.0 --band=1000.0=8.5")
    expect(command).to_contain_text("Denver=39.7")
    expect(command).not_to_contain_text(re.compile("Reno|=250"))


def test_an_edited_table_outlasts_a_reload_and_a_change_of_unit(app, tab):
    page = tab(f"{app}/demand")
    page.get_by_text("Costs and unit").click()
    with answered(page):
        page.get_by_text("A rate table", exact=True).click()
    rates = Table(page, "Price")
    rates.type(0, 1, 7.77)
    page.reload()
    settle(page)
    page.get_by_text("Costs and unit").click()
    expect(rates.cell(0, 1)).to_have_text("7.77")
    with answered(page):
        page.get_by_text("miles", exact=True).click()
    expect(rates.cell(0, 0)).to_contain_text("155.34")
    expect(rates.cell(0, 1)).to_have_text("7.77")
