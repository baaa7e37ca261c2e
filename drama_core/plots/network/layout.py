"""Where a network's parts are drawn: as a hub and spokes, or as products joined to resources."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats
from drama_core._utils.text import amount
from drama_core.plots import marks, style
from drama_core.problems.network.problem import Network

ON = {"xaxis": "x2", "yaxis": "y2"}
MOST_WIRES = 500  # of the busiest products; a request's own are always drawn
MOST_NAMED_PRODUCTS = 24
LEG = re.compile(r"\s*(.+?)\s*(?:→|->)\s*(.+?)\s*")


class Gauge(NamedTuple):
    """A bar that fills from `start` in the direction `along`. Its label holds a number between two texts."""

    start: Floats
    along: Floats
    half_width: Floats
    label_at: Floats
    before: str = ""
    after: str = ""

    def corners(self, share: float = 1.0) -> Floats:
        end = self.start + share * self.along
        side = self.half_width
        return np.array([self.start - side, end - side, end + side, self.start + side, self.start - side])


class Diagram(NamedTuple):
    """`gauges` has an entry a resource, and `products` a place a product, if products are drawn."""

    gauges: list[Gauge]
    products: Floats | None
    backdrop: list[style.Part]
    axes: dict[str, style.Part]
    key: str
    centred_labels: bool
    font_size: int | None  # if it must be smaller than the figure's


def diagram_of(problem: Network, narrow: bool = False, unit: str = "") -> Diagram:
    if airline := hub_and_legs(problem.resources):
        return _hub_and_spokes(*airline)
    return _products_and_resources(problem, narrow, unit)


def needs(problem: Network) -> np.ndarray:
    """Which resources each product may use."""
    return (problem.consumption if problem.consumption_high is None else problem.consumption_high) > 0


def quantity(number: float) -> str:
    return f"{number:,.0f}" if number == round(number) else amount(number)


def shortened(name: str, letters: int) -> str:
    return name if len(name) <= letters else name[: letters - 1] + "…"


def strokes(lines: Sequence[ArrayLike], **more: object) -> style.Part:
    """Separate lines or outlines in one trace."""
    parts = [part for line in lines for part in (np.asarray(line), [[np.nan, np.nan]])]
    points = np.vstack(parts) if parts else np.empty((0, 2))
    return style.curve(*points.T.astype(np.float32), hoverinfo="skip", **more)


def words(
    places: ArrayLike, texts: Sequence[str], side: str = "center", size: int | None = None, **more: object
) -> style.Part:
    font = {"color": marks.INK, **({"size": size} if size else {})}
    look = {"textposition": f"middle {side}", "textfont": font}
    points = np.reshape(places, (-1, 2)).T
    return style.curve(
        *points, mode="text", text=list(texts), hoverinfo="skip", cliponaxis=False, **look, **more
    )


def hub_and_legs(resources: Sequence[str]) -> tuple[str, list[tuple[str, str]]] | None:
    """If every resource is named as a leg of its own, to or from one city."""
    matches = [LEG.fullmatch(name) for name in resources]
    legs = [(match[1], match[2]) for match in matches if match and match[1] != match[2]]
    if len(set(legs)) < len(resources):
        return None
    hubs = [city for city in legs[0] if all(city in leg for leg in legs)]
    return (min(hubs, key=lambda city: city != "Hub"), legs) if hubs else None


def _hub_and_spokes(hub: str, legs: list[tuple[str, str]]) -> Diagram:
    cities = list(dict.fromkeys(city for leg in legs for city in leg if city != hub))
    angles = np.pi / 2 - 2 * np.pi * (np.arange(len(cities)) + 0.5) / len(cities)
    outwards = np.column_stack([np.cos(angles), np.sin(angles)])
    inner = min(0.18 + 0.021 * len(cities), 0.5)
    width = min(0.17, 0.88 * inner * np.tan(np.pi / max(len(cities), 3)))
    tip = 0.4 * width
    gauges, tips = [], []
    for origin, destination in legs:
        leaving = origin == hub
        outward = outwards[cities.index(destination if leaving else origin)]
        heading = outward if leaving else -outward
        right = np.array([heading[1], -heading[0]])
        beside = 0.56 * width * right
        start = (inner if leaving else 1) * outward + beside
        along = (1 - inner - tip) * heading
        half_width = width / 2 * right
        # Two legs' numbers are staggered, so that long ones do not meet.
        gauges.append(Gauge(start, along, half_width, start + 0.3 * along))
        end = start + along
        tips.append([end - half_width, end + tip * heading, end + half_width, end - half_width])
    radius = min(0.12 if max(map(len, cities)) < 4 else 0.19, 1.15 * width)
    places = np.vstack([[0, 0], (1.02 + radius) * outwards])
    turn = np.linspace(0, 2 * np.pi, 41)
    circle = np.column_stack([np.cos(turn), np.sin(turn)])
    rims = [(inner - 0.03) * circle, *(place + radius * circle for place in places[1:])]
    size = None if len(cities) <= 8 else 12
    backdrop = [
        strokes(tips, fill="toself", fillcolor=style.GREY, line={"width": 0}, **ON),
        strokes(rims, line={"color": style.GREY, "width": 1.5}, **ON),
        words(places, [f"<b>{style.literal(shortened(c, 10))}</b>" for c in (hub, *cities)], size=size, **ON),
    ]
    low, high = np.vstack(rims).min(axis=0) - 0.1, np.vstack(rims).max(axis=0) + 0.03
    axes: dict[str, style.Part] = {
        "x": {"range": [low[0], high[0] + 0.07]},
        "y": {"range": [low[1], high[1]], "scaleanchor": "x2"},
    }
    key = "Flights fill up. Numbers are the seats left."
    return Diagram(gauges, None, backdrop, axes, key, True, size)


def _products_and_resources(problem: Network, narrow: bool, unit: str) -> Diagram:
    used = needs(problem)
    products, resources = used.shape
    named = products <= MOST_NAMED_PRODUCTS
    left = (0.3 if narrow else 0.25) if named else 0.02
    # A thin bar has its label beside it.
    thin = resources > 12
    right = left + 0.14 + 0.16 * (not named) if thin else 0.5
    end = 0.6 if thin else 0.99
    levels = 1 - (np.arange(resources) + 0.5) / resources
    half_width = np.array([0, min(0.085, 0.44 / resources)])
    gauges = [
        Gauge(
            np.array([right, level]),
            np.array([end - right, 0]),
            half_width,
            np.array([(end if thin else right) + 0.012, level]),
            f"{shortened(name, 12 if narrow else 14 if thin else 18)}: ",
            " left" if narrow else f" of {quantity(capacity)} left",
        )
        for name, level, capacity in zip(problem.resources, levels, problem.capacity.tolist(), strict=True)
    ]
    # Beside the middle of its resources, a product's wires cross few others.
    order = np.argsort(-(used @ levels / np.maximum(used.sum(axis=1), 1)).round(9), kind="stable")
    places = np.column_stack([np.full(products, left), 1 - (np.argsort(order) + 0.5) / products])
    busiest = np.argsort(-problem.expected_demand(0), kind="stable")
    wired = busiest[np.cumsum(used.sum(axis=1)[busiest]) <= MOST_WIRES]
    wires = [[places[kind], gauges[each].start] for kind in wired for each in np.flatnonzero(used[kind])]
    faint = style.faded(style.GREY, float(np.clip(3 / np.sqrt(len(wires) + 1), 0.15, 0.6)))
    about = [
        f"{style.literal(name)} pays {amount(reward, unit)}{' on average' if problem.distributions else ''}"
        for name, reward in zip(problem.products, problem.rewards.tolist(), strict=True)
    ]
    dot = {"color": style.GREY, "size": float(np.clip(200 / products, 3, 12))}
    backdrop = [
        strokes(wires, line={"color": faint, "width": 1.5 if named else 1}, **ON),
        style.curve(*places.T, mode="markers", marker=dot, text=about, hoverinfo="text", **ON),
    ]
    if named:
        names = [style.literal(shortened(name, 14 if narrow else 17)) for name in problem.products]
        size = None if products <= 14 else 12
        backdrop.append(words(places - [0.035 if narrow else 0.025, 0], names, "left", size, **ON))
    key = f"{'Products' if named else f'{products:,} products'} use resources, which fill as they sell."
    axes: dict[str, style.Part] = {"x": {"range": [0, 1]}, "y": {"range": [-0.01, 1.01]}}
    size = None if resources <= 18 else 12
    return Diagram(gauges, places, backdrop, axes, key, False, size)
