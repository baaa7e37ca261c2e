"""The surcharge on each product at each warehouse, with the stock that is left there."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from drama_core._utils.text import with_unit
from drama_core.experiments.routing.result import Routes
from drama_core.io.stock import stock_table
from drama_core.plots import style
from drama_core.plots.marks import INK

MOST_PRODUCTS, ROW_HEIGHT = 8, 40


def _label(name: str, longest: int) -> str:
    return style.literal(name if len(name) <= longest else f"{name[: longest - 1]}…")


def surcharge_figure(routes: Routes, unit: str, narrow: bool = False) -> go.Figure:
    """The products with the highest surcharges."""
    sites, left = [site.name for site in routes.warehouses], stock_table(routes.warehouses)
    left = left if "product" in left else left.assign(product="")
    prices = routes.surcharges.pivot(index="product", columns="warehouse", values="surcharge")[sites]
    prices = prices.fillna(0.0)[
        prices.index.isin(prices.max(axis=1).fillna(0.0).nlargest(MOST_PRODUCTS).index)
    ]
    stock = (
        left.pivot(index="product", columns="warehouse", values="stock").loc[prices.index, sites].to_numpy()
    )
    shown = prices.to_numpy()
    highest = max(float(shown.max()), 1e-9)
    places = 0 if highest >= 50 or not shown.any() else 2 if highest >= 0.1 else 4
    text = [
        [
            f"<b>{style.literal(with_unit(f'{price:z,.{places}f}', unit))}</b><br>{units:,} left"
            if units
            else "none left"
            for price, units in zip(*row, strict=True)
        ]
        for row in zip(shown, stock, strict=True)
    ]
    colours = [(0, style.GREY, 0.2), (0.4, style.GREY, 0.2), (0.5, style.PINK, 0.08), (1, style.PINK, 0.75)]
    is_crowded = len(sites) > (5 if narrow else 10)  # Plotly then fits the type to the cells
    cells = {
        "type": "heatmap",
        "z": np.where(stock > 0, shown.clip(0) / highest, -1),
        "zmin": -1,
        "zmax": 1,
        "colorscale": [[at, style.faded(colour, alpha)] for at, colour, alpha in colours],
        "text": text,
        "texttemplate": "%{text}",
        "textfont": {"color": INK} | ({} if is_crowded else {"size": 11 if narrow else 13}),
        "xgap": 3,
        "ygap": 3,
        "showscale": False,
        "hoverinfo": "skip",
    }

    def names(labels: list[str], longest: int, **more: Any) -> style.Part:
        more |= {"tickvals": list(range(len(labels))), "ticktext": [_label(each, longest) for each in labels]}
        return style.axis(showgrid=False, fixedrange=True, **more)

    return style.figure(
        [cells],
        ROW_HEIGHT * len(prices) + 50,
        xaxis=names(sites, 10 if narrow else 20, side="top"),
        yaxis=names(
            [name or "Any product" for name in prices.index], 13 if narrow else 30, autorange="reversed"
        ),
    )
