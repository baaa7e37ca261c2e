"""Demand and warehouses on a map."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.text import amount, hover, percent
from drama_core.io.fulfillment.demand import Demand
from drama_core.io.fulfillment.warehouse import Warehouse
from drama_core.io.places.zip_table import place_names
from drama_core.plots import marks, style
from drama_core.plots.maps.projection import Box, Map, map_around

MAX_POINTS, LEAST_IN_A_BAR = 4000, 25
LONGEST_NAME = 22


class Frame(NamedTuple):
    """A map cut to its data. `sites` and `borders` are two rows, x and y."""

    area: Map
    box: Box
    sites: Floats
    borders: Floats

    @property
    def share_of_width(self) -> float:
        """How much of a wide figure the map needs, when a chart stands beside it."""
        return float(np.clip(0.52 * self.box.width / self.box.height, 0.42, 0.72))

    def axes(self, across: Sequence[float] = (0, 1), up: Sequence[float] = (0, 1)) -> dict[str, style.Part]:
        """Whatever the window's shape, the panel shrinks to the data instead of showing more land."""
        fitted = {"visible": False, "constrain": "domain"}
        return {
            "xaxis": {**fitted, "range": list(self.box[:2]), "domain": list(across)},
            "yaxis": {**fitted, "range": list(self.box[2:]), "domain": list(up), "scaleanchor": "x"},
        }

    def outlines(self) -> style.Part:
        line = {"color": style.faded(style.GREY, 0.55), "width": 0.8}
        return style.curve(*self.borders.astype(np.float32), line=line, hoverinfo="skip", showlegend=False)

    def stars(self, warehouses: Sequence[Warehouse]) -> style.Part:
        colours = [style.resource_look(index)[0] for index in range(len(warehouses))]
        look = {"symbol": "star", "size": 19, "color": colours, "line": {"color": marks.INK, "width": 1.2}}
        names = [style.literal(site.name) for site in warehouses]
        return style.curve(
            *self.sites, mode="markers", marker=look, text=names, hoverinfo="text", showlegend=False
        )

    def crowded_from_above(self) -> list[bool]:
        """For each site, whether a higher one is so near that their labels would meet."""
        scale = max(self.box.height, self.box.width / 1.3)
        across, up = (self.sites[:, None, :] - self.sites[:, :, None]) / scale
        return list(((np.abs(across) < 0.22) & (up > 0) & (up < 0.13)).any(axis=1))

    def anchor(self, index: int) -> str:
        """Labels near an edge run inwards."""
        across = (self.sites[0, index] - self.box.left) / self.box.width
        return "left" if across < 0.1 else "right" if across > 0.88 else "center"

    def tag(self, index: int, text: str, above: bool = True, **more: Any) -> style.Part:
        x, y = self.sites[:, index].tolist()
        place: style.Part = {"yanchor": "bottom" if above else "top", "yshift": 12 if above else -12}
        place["xanchor"] = self.anchor(index)
        if above and y > self.box.top - 0.05 * self.box.height:  # no room above
            side, shift = ("left", 14) if place["xanchor"] == "left" else ("right", -14)
            place = {"xanchor": side, "xshift": shift}
        return marks.label(text, x, y, **place, **more)


def short_name(site: Warehouse, longest: int = LONGEST_NAME) -> str:
    """A name that is too long first loses its state or country."""
    name = site.name if len(site.name) <= longest else site.name.partition(",")[0]
    return style.literal(name if len(name) <= longest else f"{name[: longest - 1]}…")


def map_of(demand: Demand, warehouses: Sequence[Warehouse]) -> Map:
    if demand.planar:
        return Map((), "")
    lat = np.append(demand.table["lat"], [site.lat for site in warehouses])
    return map_around(lat, np.append(demand.table["lon"], [site.lon for site in warehouses]))


def labels(places: pd.DataFrame) -> list[str]:
    """Each place's name, or its coordinates if it has none."""
    rows = zip(place_names(places["zip"]).tolist(), places["lat"], places["lon"], strict=True)
    return [
        hover(name) if isinstance(name, str) else f"{round(lat, 3)}, {round(lon, 3)}"
        for name, lat, lon in rows
    ]


def frame_of(demand: Demand, warehouses: Sequence[Warehouse]) -> Frame:
    area = map_of(demand, warehouses)
    sites = area.project([site.lat for site in warehouses], [site.lon for site in warehouses])
    borders = area.borders()
    shown = [sites, area.project(demand.table["lat"], demand.table["lon"])]
    if len(area.regions) != 1:
        shown.append(borders)
    box = Box.around(np.concatenate(shown, axis=1))
    return Frame(area, box, sites, box.thinned(borders))


def place_at(demand: Demand, warehouses: Sequence[Warehouse], x: float, y: float) -> tuple[float, float]:
    """The latitude and longitude of a point on their map."""
    lat, lon = map_of(demand, warehouses).locate(np.array([x]), np.array([y]))[:, 0]
    return float(lat), float(lon)


def demand_layers(
    frame: Frame, table: pd.DataFrame, warehouses: Sequence[Warehouse], nearer: str, unit: str
) -> tuple[list[style.Part], list[style.Part]]:
    """Traces and labels: the heaviest locations, sized by demand, in the better warehouse's colour.

    `table` has each location's `saving`, and its `bar` of the histogram. Every bar has some on the map.
    """
    savings = table["saving"].to_numpy()
    table = table.assign(nearer=np.select([savings > 0, savings < 0], [0, 1], 2))
    ranked = table.sort_values("weight", ascending=False, kind="stable")
    places = ranked[
        (np.arange(len(ranked)) < MAX_POINTS) | (ranked.groupby("bar").cumcount() < LEAST_IN_A_BAR)
    ]
    traces = [frame.outlines()]
    notes = []
    for index, mine in places.groupby("nearer"):
        colour = style.resource_look(index)[0] if index < len(warehouses) else style.GREY
        sizes = 3 + 9 * np.sqrt(mine["weight"] / places["weight"].max())
        dots = {"size": sizes.to_numpy(np.float32), "color": colour, "opacity": 0.55, "line": {"width": 0}}
        text = [
            f"{name}<br>demand {amount(weight)}<br>{nearer} by {amount(abs(saving), unit)}"
            for name, weight, saving in zip(labels(mine), mine["weight"], mine["saving"], strict=True)
        ]
        points = frame.area.project(mine["lat"], mine["lon"]).astype(np.float32)
        look = {"marker": dots, "text": text, "hoverinfo": "text", "meta": {"bars": mine["bar"].tolist()}}
        traces.append(style.curve(*points, mode="markers", showlegend=False, **look))
    for index, site in enumerate(warehouses):
        share = table["weight"][savings < 0 if index else savings > 0].sum() / table["weight"].sum()
        notes.append(frame.tag(index, f"<b>{short_name(site)}</b><br>{nearer} for {percent(share)}"))
    return [*traces, frame.stars(warehouses)], notes
