"""Dynamic resource allocation: problems, policies and their regret.

The names in `__all__` are the public API. Submodules are internal.
"""

from drama_core.demand.demand import Demand
from drama_core.demand.reader import read_demand
from drama_core.demand.samples import sample_demand
from drama_core.demand.warehouses import Warehouse
from drama_core.distributions.clusters import Cluster, clustered, discrete
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.empirical import empirical
from drama_core.distributions.mixture import mixture
from drama_core.distributions.presets import bimodal, uniform
from drama_core.errors import InputError
from drama_core.experiments.estimate import fluid_bound, optimal_value, outcomes, regret, simulate
from drama_core.matching.fulfillment import fulfillment
from drama_core.matching.problem import Matching
from drama_core.multisecretary.problem import Multisecretary
from drama_core.multisecretary.profiles import profile
from drama_core.multisecretary.rules import ThresholdRule
from drama_core.network.menus import Allocation, Request
from drama_core.network.problem import Network
from drama_core.network.reader import read_network
from drama_core.policies import (
    CE,
    IRT,
    RAMS,
    BayesSelector,
    BidPrice,
    BoundaryAttracted,
    CwG,
    DualAveraging,
    Nearest,
    Optimal,
    Static,
)
from drama_core.results import Estimate, Run
from drama_core.scenarios.saving import load_scenario

__version__ = "1.0.0"

__all__ = [
    "CE",
    "IRT",
    "RAMS",
    "Allocation",
    "BayesSelector",
    "BidPrice",
    "BoundaryAttracted",
    "Cluster",
    "CwG",
    "Demand",
    "Distribution",
    "DualAveraging",
    "Estimate",
    "InputError",
    "Matching",
    "Multisecretary",
    "Nearest",
    "Network",
    "Optimal",
    "Request",
    "Run",
    "Static",
    "ThresholdRule",
    "Warehouse",
    "bimodal",
    "clustered",
    "discrete",
    "empirical",
    "fluid_bound",
    "fulfillment",
    "load_scenario",
    "mixture",
    "optimal_value",
    "outcomes",
    "profile",
    "read_demand",
    "read_network",
    "regret",
    "sample_demand",
    "simulate",
    "uniform",
]
