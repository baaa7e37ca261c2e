"""`plot`: finds the app's figure for a result, and dresses it for a notebook."""

from collections.abc import Iterator, Mapping, ValuesView
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.errors import InputError
from drama_core._utils.story import NEUTRAL, Story
from drama_core._utils.text import titled
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.laws import as_distribution, is_law
from drama_core.distributions.patterns import Pattern
from drama_core.experiments.backtest.result import Backtest
from drama_core.experiments.naming import names_of, numbered
from drama_core.plots import style
from drama_core.plots.backtest.savings import backtest_figure
from drama_core.plots.output import for_notebook
from drama_core.plots.paths.forecast import pattern_figure
from drama_core.plots.paths.many_paths import estimates_figure, profiles_figure
from drama_core.plots.regret.tables import table_figure
from drama_core.plots.runs import runs_figure
from drama_core.plots.values import density_figure
from drama_core.plots.why.costs import regret_maps_figure
from drama_core.problems.multisecretary.compensation import RegretMap
from drama_core.problems.multisecretary.profiles import Profile
from drama_core.problems.results import Estimate, Run

FIGURES: dict[type, Any] = {
    Run: runs_figure,
    Profile: profiles_figure,
    Estimate: estimates_figure,
    RegretMap: regret_maps_figure,
}
CHOICES = (
    "a distribution, a backtest, a table from dc.compare or dc.scaling, or one or more runs, estimates, "
    "profiles or regret maps"
)


def plot(result: Any, unit: str | Story = "") -> go.Figure:
    """Draw a result as the app would.

    Parameters
    ----------
    result : object
        A distribution, a `Backtest`, a table from `compare` or `scaling`, or runs, estimates, profiles or
        regret maps. Several of one kind come as a list, or as a dict from names to results.
    unit : str or Story, optional
        The unit of the rewards, for the axes' titles. With a `Story`, the axes of runs, tables and regret
        maps also use its words.

    Returns
    -------
    plotly.graph_objects.Figure
        It shows itself in a notebook. Elsewhere, call its `show` or `write_html`.

    Examples
    --------
    >>> problem = dc.Multisecretary(dc.bimodal(), 100, 50)
    >>> figure = dc.plot([dc.simulate(problem, policy) for policy in (dc.CE(), dc.RAMS())])
    """
    words = unit.escaped(style.literal) if isinstance(unit, Story) else NEUTRAL
    return for_notebook(
        _figure(result, words.unit if isinstance(unit, Story) else style.literal(unit), words)
    )


def _figure(result: Any, unit: str, words: Story) -> go.Figure:
    if isinstance(result, Distribution) or is_law(result):
        return density_figure(as_distribution(result), titled("Value", unit), height=320)
    if isinstance(result, Pattern):
        return pattern_figure(result, titled("Value", unit))
    if isinstance(result, Backtest):
        return backtest_figure(result)
    if isinstance(result, pd.DataFrame):
        return table_figure(result, unit, words)
    results = _listed(result)
    for kind, draw in FIGURES.items():
        if all(isinstance(each, kind) for each in results):
            names = numbered(map(style.literal, result if isinstance(result, Mapping) else _names(results)))
            with style.looks_for(names):
                named = dict(zip(names, results, strict=True))
                return draw(named, unit, words) if kind in (Run, RegretMap) else draw(named, unit)
    kinds = " and ".join(dict.fromkeys(type(each).__name__ for each in results))
    several = "a collection of " if results[0] is not result else ""
    raise InputError(f"There is no figure for {several}{kinds}. Pass {CHOICES}, all of one kind.")


def _listed(result: Any) -> list[Any]:
    if isinstance(result, Mapping):
        result = list(result.values())
    several = type(result) in (list, tuple) or isinstance(result, Iterator | ValuesView)
    results = list(result) if several else [result]
    if not results:
        raise InputError(f"There is nothing to plot. Pass {CHOICES}.")
    return results


def _names(results: list[Any]) -> list[str]:
    if isinstance(results[0], Run | RegretMap):
        return names_of([each.policy for each in results])
    return [getattr(each, "name", "Estimate") for each in results]
