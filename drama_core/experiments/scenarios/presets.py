"""Ready-made sources."""

from dataclasses import astuple, replace

import numpy as np

from drama_core._utils.story import NEUTRAL, Story
from drama_core.distributions.clusters import Cluster
from drama_core.distributions.presets import THREE_TYPES, TWO_TRIANGLES, bimodal_clusters
from drama_core.experiments.scenarios.places import Places
from drama_core.experiments.scenarios.products import Products
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.scenarios.shipping import Shipping
from drama_core.experiments.scenarios.value_sources import Designed, DistanceSaved
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.samples import SACRAMENTO, SALT_LAKE_CITY
from drama_core.policies.cwg import PRACTICAL
from drama_core.problems.network.airline import hub_and_spoke

DESIGNS = {
    "Two clusters with a gap": Designed(bimodal_clusters()),
    "Three clusters": Designed((Cluster(0.0, 0.2, 0.3), Cluster(0.4, 0.6, 0.2), Cluster(0.8, 1.0, 0.5))),
    "Uniform values": Designed((Cluster(0.0, 1.0),)),
    "A gap with thin edges (β = 1)": Designed(bimodal_clusters(1.0)),
    "No gap, a thin middle (β = 1)": Designed(bimodal_clusters(1.0, 0.0)),
    "Three types": Designed(THREE_TYPES),
    "Many small types": Designed(bimodal_clusters(), spacing=0.005),
    "12 types as 12 clusters": Designed(bimodal_clusters(1.0), spacing=1 / 24, separate_types=True),
    "12 types as 2 clusters": Designed(bimodal_clusters(1.0), spacing=1 / 24),
    "1,200 types as 1,200 clusters": Designed(bimodal_clusters(1.0), spacing=1 / 2400, separate_types=True),
    "1,200 types as 2 clusters": Designed(bimodal_clusters(1.0), spacing=1 / 2400),
    "Two triangles of demand": Designed(TWO_TRIANGLES),
    "Two clusters and an atom": Designed(
        (Cluster(0.0, 0.2, 0.4), Cluster(0.5, 0.5, 0.1), Cluster(0.8, 1.0, 0.5))
    ),
}
CALIFORNIA_UTAH = DistanceSaved(Places("california-utah"), (SACRAMENTO, SALT_LAKE_CITY))
PLAIN = Scenario(  # the paper's values from 0 to 1, in neutral words
    "Two clusters with a gap",
    DESIGNS["Two clusters with a gap"],
    horizon=300,
    seed=14,  # the answer of explain.typical.most_typical_seed
    policies=("CE", PRACTICAL, "RAMS"),
    longest=100_000,
    paths=60,
)
DEFAULT = PLAIN.but(
    name="Seats on a flight",
    source=Designed((Cluster(80.0, 160.0, 0.5), Cluster(320.0, 400.0, 0.5))),
    story=Story("$", "seat", "seats", "traveller", "travellers", "a flight"),
)
BUSINESSES = {
    each.name: each
    for each in (
        DEFAULT,
        PLAIN.but(
            name="Rooms in a hotel",
            source=Designed(
                (Cluster(60.0, 90.0, 0.4), Cluster(130.0, 180.0, 0.4), Cluster(280.0, 340.0, 0.2))
            ),
            horizon=200,
            share=0.6,
            story=Story("€", "room", "rooms", "guest", "guests", "a night"),
        ),
        PLAIN.but(
            name="Advertising slots",
            source=Designed((Cluster(2.0, 6.0, 0.75), Cluster(15.0, 25.0, 0.25))),
            horizon=2000,
            share=0.25,
            story=Story("$", "slot", "slots", "bid", "bids", "a day"),
        ),
        PLAIN.but(
            name="Hiring",
            source=Designed((Cluster(40.0, 100.0, 1.0, 1.0, 1.0),)),
            horizon=120,
            share=0.1,
            story=Story("points", "job", "jobs", "applicant", "applicants", "a year"),
        ),
    )
}
WHAT_IF_POLICIES = ("CE", "Learning CE", "RAMS ∞")
UNCERTAIN_END_POLICIES = ("CE", "RAMS ∞", "Weighted RAMS ∞")
UNCERTAIN_END_LONGEST = 2000  # the time for these grows faster than the square of the requests
WHAT_IF_SEED = 16  # the answer of explain.typical.most_typical_seed for its opening scenario
WHAT_IF_LONGEST = 5000  # a policy that learns is sampled, which is too slow for longer curves

SHIPPING = {
    "California and Utah, two warehouses": Shipping(Places("california-utah"), (SACRAMENTO, SALT_LAKE_CITY)),
    "United States, five warehouses": Shipping(
        Places("united-states"),
        (
            Warehouse("Reno", 39.5306, -119.8138),
            Warehouse("Dallas", 32.8125, -96.789),
            Warehouse("Chicago", 41.8678, -87.6819),
            Warehouse("Atlanta", 33.7952, -84.3955),
            Warehouse("Allentown", 40.5995, -75.498),
        ),
    ),
    "The paper's unit square": Shipping(
        Places("unit-square"), (Warehouse("A", 0, 0), Warehouse("B", 1, 1)), metric="manhattan"
    ),
}


PAPER_NETWORK = Products(
    products=("A, high", "A, low", "B, high", "B, low", "Both, high", "Both, low"),
    resources=("A", "B"),
    rewards=(1.0, 0.6, 1.0, 0.5, 0.9, 0.8),
    consumption=((1.0, 0.0), (1.0, 0.0), (0.0, 1.0), (0.0, 1.0), (1.0, 1.0), (1.0, 1.0)),
    probabilities=((0.2, 0.2, 0.2, 0.2, 0.1, 0.1),),
    capacity=(100.0, 100.0),
    periods=200,
)
AIRLINE = Story("$", "seat", "seats", "traveller", "travellers", "a day")
HUB = "A hub and three spokes"
NETWORKS = {
    HUB: Products.of(hub_and_spoke(3, named=True)),
    "The paper's two resources": PAPER_NETWORK,
    "Two resources, rewards with a gap": PAPER_NETWORK.but(spread="gapped"),
    "Two resources, varied consumption": PAPER_NETWORK.but(spread="uniform", varied_consumption=True),
}


def network_scenario(name: str, source: Products | None = None) -> Scenario:
    source = source or NETWORKS[name]
    periods = min(source.periods, 1000)
    if source == PAPER_NETWORK:
        return Scenario(
            name, source, periods, 1.0, policies=("Bayes Selector", "IRT", "RAMS"), longest=200, paths=100
        )
    rivals = (
        ("CE", "Bid price")
        if source.spread == "fixed"
        else ("Static", "CE")
        if source.varied_consumption
        else ("CE", "Boundary Attracted")
    )
    longest = max(2, periods) if source.spread == "fixed" else 100
    story = AIRLINE if source == NETWORKS[HUB] else Story()
    return Scenario(
        name,
        source,
        periods,
        1.0,
        policies=(*rivals, "RAMS"),
        futures=20,
        longest=longest,
        paths=30,
        story=story,
    )


def shipping_scenario(name: str, source: Shipping | None = None) -> Scenario:
    source = source or SHIPPING[name]
    horizon = min(source.longest_horizon or 1000, 10_000)
    return Scenario(
        name,
        source,
        horizon,
        1.0,
        policies=("Nearest", "CE", "RAMS"),
        futures=20,
        kept_futures=True,
        longest=2000,
        paths=20,
    )


def shipping_from(name: str, pair: DistanceSaved) -> Scenario:
    """The Demand page's two warehouses as a fulfillment scenario; a dated log is replayed."""
    replay = 0.5 if len(pair.places.log) > 1 else None
    source = Shipping(pair.places, pair.warehouses, True, pair.metric, pair.unit, None, replay, pair.costs)
    return shipping_scenario(name, source)


FAMILIES = ("multisecretary", "matching", "network")


def default_for(family: str) -> Scenario:
    if family == "matching":
        return shipping_scenario("United States, five warehouses")
    return network_scenario(HUB) if family == "network" else DEFAULT


def design_name(source: Designed, story: Story) -> str:
    named = {(design, NEUTRAL): name for name, design in DESIGNS.items()}
    businesses = {(each.source, each.story): name for name, each in BUSINESSES.items()}
    shape = bimodal_shape(source) if span(source) == (0, 1) else None
    otherwise = f"Two clusters, β = {shape[0]:g}, gap {shape[1]:g}" if shape else "Your design"
    return businesses.get((source, story)) or named.get((source, story), otherwise)


def stretched(source: Designed, low: float, high: float) -> Designed:
    """The same shape, with its values running from `low` to `high`."""
    start, end = span(source)
    factor = (high - low) / (end - start or 1)

    def moved(value: float) -> float:
        return float(f"{low + (value - start) * factor:.12g}")

    clusters = tuple(replace(each, low=moved(each.low), high=moved(each.high)) for each in source.clusters)
    return source.but(clusters=clusters, spacing=source.spacing and source.spacing * factor)


def span(source: Designed) -> tuple[float, float]:
    return min(each.low for each in source.clusters), max(each.high for each in source.clusters)


def bimodal_shape(source: Designed) -> tuple[float, float] | None:
    """(beta, gap) if the clusters are those of F_beta, at any scale. The gap is a share of their range."""
    low, high = span(source)
    if len(source.clusters) != 2 or low == high:
        return None
    first = source.clusters[0]
    beta, gap = first.beta_high, round(1 - 2 * (first.high - low) / (high - low), 6) + 0.0
    if not 0 <= gap < 1:
        return None
    found = [astuple(each) for each in stretched(source, 0, 1).clusters]
    wanted = [astuple(each) for each in bimodal_clusters(beta, gap)]
    return (beta, gap) if np.allclose(found, wanted, rtol=0, atol=1e-6) else None


def bimodal_over(low: float, high: float, beta: float, gap: float) -> Designed:
    """F_beta, with its values running from `low` to `high`."""
    return stretched(Designed(bimodal_clusters(beta, gap)), low, high)


def with_design(scenario: Scenario, source: Designed) -> Scenario:
    share = scenario.share if isinstance(scenario.source, Designed) else DEFAULT.share
    return scenario.but(name=design_name(source, scenario.story), source=source, share=share)


def with_story(scenario: Scenario, story: Story) -> Scenario:
    """A business's name goes with its words."""
    told = scenario.but(story=story)
    if isinstance(told.source, Designed) and told.name in (*BUSINESSES, "Your design"):
        return with_design(told, told.source)
    return told


def with_preset(scenario: Scenario, name: str) -> Scenario:
    """A business brings its sizes and its story, and one of the paper's cases has neutral words."""
    if name in DESIGNS:
        return with_design(scenario.but(story=NEUTRAL), DESIGNS[name])
    fields = ("name", "source", "horizon", "share", "story")
    return scenario.but(**{field: getattr(BUSINESSES[name], field) for field in fields})
