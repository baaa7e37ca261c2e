"""The figure that goes with runs of each family."""

import html
from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.errors import InputError
from drama_core._utils.story import NEUTRAL, ORDERS, Story
from drama_core.io.fulfillment.problem import Fulfillment
from drama_core.plots.maps.shipping import shipping_figure
from drama_core.plots.network.resources import capacity_figure
from drama_core.plots.paths.lanes import lanes_figure
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.paths.stock import stock_and_regret_figure, stock_from_menus

HEIGHT = 490


def runs_figure(runs: Mapping[str, Any], unit: str, words: Story = NEUTRAL) -> go.Figure:
    name, first = next(iter(runs.items()))
    problem = first.problem
    if problem is None:
        raise InputError("This run does not know its problem. Make it with dc.simulate.")
    if not all(_alike(problem, run.problem) for run in runs.values()):
        raise InputError("These runs are of different problems. Plot each problem's runs on their own.")
    story = words.in_unit(unit).escaped(html.unescape)  # these figures do their own escaping
    if problem.family == "multisecretary":
        return lanes_figure(problem, runs, PathView(shows_stock=True, story=story))
    if problem.family == "network":
        return capacity_figure(problem, runs, name, HEIGHT, story)
    resources = [f"Resource {index + 1}" for index in range(len(problem.first_stock))]
    if isinstance(problem, Fulfillment):
        if len(runs) == 1:
            return shipping_figure(problem, first, ORDERS.in_unit(story.unit))
        resources = [site.name for site in problem.warehouses]
    if problem.family == "matching":
        stock = problem.stock_before(first.steps["action"].to_numpy())
    else:
        stock = stock_from_menus(first)
    return stock_and_regret_figure(resources, stock, f"Stock left,<br>{name}", runs, unit, HEIGHT)


def _alike(problem: Any, other: Any) -> bool:
    """In all that the figure draws only once."""
    if type(other) is not type(problem) or other.horizon != problem.horizon:
        return False
    if problem.family == "multisecretary" and not np.array_equal(problem.values.table, other.values.table):
        return False
    return np.array_equal(problem.first_stock, other.first_stock)
