"""Dynamic resource allocation: problems, policies and their regret.

The names in `__all__` are the public API. Submodules are internal.
"""

from typing import TYPE_CHECKING, Any

from drama_core._utils.errors import InputError
from drama_core._utils.story import Story
from drama_core.distributions.clusters import Cluster, clustered, discrete
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.empirical import empirical
from drama_core.distributions.mixture import mixture
from drama_core.distributions.patterns import phases, spells
from drama_core.distributions.presets import bimodal, uniform
from drama_core.experiments.backtest.api import backtest
from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.comparison import compare, scaling
from drama_core.experiments.estimate import fluid_bound, optimal_value, outcomes, regret, simulate
from drama_core.experiments.routing.api import route
from drama_core.experiments.routing.result import Routes
from drama_core.experiments.scenarios.saving import load_scenario
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.problem import fulfillment
from drama_core.io.fulfillment.rates import Rates
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.networks.reader import read_network
from drama_core.io.orders.reader import read_demand
from drama_core.io.questions import ReadingWarning
from drama_core.io.rates import read_rates
from drama_core.io.samples import sample_demand
from drama_core.io.warehouses import read_warehouses
from drama_core.policies.bayes_selector import BayesSelector
from drama_core.policies.bid_price import BidPrice
from drama_core.policies.boundary_attracted import BoundaryAttracted
from drama_core.policies.ce import CE
from drama_core.policies.cwg import CwG
from drama_core.policies.dual_averaging import DualAveraging
from drama_core.policies.first_come import FirstCome
from drama_core.policies.irt import IRT
from drama_core.policies.lagrangian import Lagrangian
from drama_core.policies.learning import LearningCE, LearningRAMS
from drama_core.policies.mirror_descent import MirrorDescent
from drama_core.policies.nearest import Nearest
from drama_core.policies.optimal import Optimal
from drama_core.policies.rams import RAMS
from drama_core.policies.static import Static
from drama_core.policies.threshold_curve import ThresholdCurve
from drama_core.problems.allocation.problem import Allocation
from drama_core.problems.allocation.requests import Request
from drama_core.problems.matching.problem import Matching
from drama_core.problems.multisecretary.compensation import regret_map
from drama_core.problems.multisecretary.halfway import halfway_bound
from drama_core.problems.multisecretary.problem import Multisecretary
from drama_core.problems.multisecretary.profiles import profile
from drama_core.problems.multisecretary.threshold_rule import ThresholdRule
from drama_core.problems.network.problem import Network
from drama_core.problems.policy import Policy, State
from drama_core.problems.results import Estimate, Run

__version__ = "1.3.0"

if TYPE_CHECKING:
    from drama_core.plots.dispatch import plot

__all__ = [
    "CE",
    "IRT",
    "RAMS",
    "Allocation",
    "Backtest",
    "BayesSelector",
    "BidPrice",
    "BoundaryAttracted",
    "Cluster",
    "CwG",
    "Demand",
    "Distribution",
    "DualAveraging",
    "Estimate",
    "FirstCome",
    "InputError",
    "Lagrangian",
    "LearningCE",
    "LearningRAMS",
    "Matching",
    "MirrorDescent",
    "Multisecretary",
    "Nearest",
    "Network",
    "Optimal",
    "Policy",
    "Rates",
    "ReadingWarning",
    "Request",
    "Routes",
    "Run",
    "State",
    "Static",
    "Story",
    "ThresholdCurve",
    "ThresholdRule",
    "Warehouse",
    "backtest",
    "bimodal",
    "clustered",
    "compare",
    "discrete",
    "empirical",
    "fluid_bound",
    "fulfillment",
    "halfway_bound",
    "load_scenario",
    "mixture",
    "optimal_value",
    "outcomes",
    "phases",
    "plot",
    "profile",
    "read_demand",
    "read_network",
    "read_rates",
    "read_warehouses",
    "regret",
    "regret_map",
    "route",
    "sample_demand",
    "scaling",
    "simulate",
    "spells",
    "uniform",
]


def __getattr__(name: str) -> Any:
    """`plot` is imported on first use, since a batch run has no need of Plotly's memory."""
    if name != "plot":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from drama_core.plots.dispatch import plot

    return plot


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
