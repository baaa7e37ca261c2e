"""Reads a network from an airline file, or from a table of products and capacities."""

import io
import math
import re
from itertools import islice

import numpy as np
import pandas as pd

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError, whole_number
from drama_core.io.networks.airline import content_lines, read_airline
from drama_core.io.tables.cells import matches, mentions, share, words
from drama_core.io.tables.encoding import detect_encoding
from drama_core.io.tables.formats import File, file_bytes, open_sheets, pick_sheets
from drama_core.io.tables.table import Table
from drama_core.problems.network.problem import Network

MAX_PRODUCTS = 1000
LARGEST = 1e100  # so that sums and products stay finite
PRODUCT = "products?|name|itinerary|type|item"
REWARD = "rewards?|fares?|prices?|revenue|value"
PROBABILITY = "probability|prob|chance|^p$"
DEMAND = "demand|requests"
CAPACITY_ROW, HORIZON_ROW = r"(total )?(capacit(y|ies)|stock|seats|budget):?", r"(horizon|periods|t):?"
TEMPLATE = pd.DataFrame(
    [
        ["Morning", 100, 0.4, 1, 0],
        ["Evening", 80, 0.3, 0, 1],
        ["Both", 150, 0.2, 1, 1],
        ["capacity", "", "", 50, 40],
        ["horizon", 100, "", "", ""],
    ],
    columns=["product", "reward", "probability", "Leg A", "Leg B"],
)


def read_network(
    source: File | pd.DataFrame, horizon: int | None = None, *, sheet: str | int | None = None
) -> Network:
    """Read a network of products and resources from a table, or from an airline benchmark file.

    Parameters
    ----------
    source : path, bytes, open file or DataFrame
        A file in Topaloglu's airline format, or a table with a row for each product. The table has the
        columns product, reward and probability (or expected demand), then one for each resource with the
        units that a sale uses. A row called capacity gives each resource's stock.
    horizon : int, optional
        The number of periods. By default it comes from a row called horizon.
    sheet : str or int, optional
        A sheet's name or position.

    Returns
    -------
    Network

    Examples
    --------
    >>> import drama_core as dc
    >>> table = b'''
    ... product,reward,probability,Leg A,Leg B
    ... Morning,100,0.4,1,0
    ... Both,150,0.2,1,1
    ... capacity,,,50,40
    ... '''
    >>> dc.read_network(table, horizon=100).horizon
    100
    """
    horizon = None if horizon is None else whole_number(horizon, "The horizon", 1)
    if not isinstance(source, pd.DataFrame):
        source = file_bytes(source)
        if network := _airline_file(source):
            if horizon not in (None, network.horizon):
                raise InputError(f"This file fixes the horizon at {network.horizon}. Leave the horizon out.")
            return network
    refusals = []
    for each in pick_sheets(open_sheets(source), sheet):
        try:
            return _ProductTable(Table(each, f"{PRODUCT}|{REWARD}|{PROBABILITY}|{DEMAND}")).network(horizon)
        except InputError as error:
            refusals.append(str(error))
    raise InputError(max(refusals, key=lambda refusal: refusal.startswith("Line")))


def _airline_file(data: bytes) -> Network | None:
    if encoding := detect_encoding(data):
        lines = io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace")
        opening = [text for _, text in islice(content_lines(lines), 3)]
        if sum(bool(re.fullmatch(r"[-\d.\s]+", text)) for text in opening) >= min(2, len(opening)):
            lines.seek(0)
            return read_airline(lines)
    return None


class _ProductTable:
    def __init__(self, table: Table) -> None:
        names = [
            name for name in table.sample if table.headings(name) and not mentions(words(name), "unnamed")
        ]

        def column(pattern: str, numeric: bool = True) -> str | None:
            found = [
                name
                for name in names
                if mentions(words(name), pattern) and not mentions(words(name), "class|id")
            ]
            found.sort(key=lambda name: (share(table.sample[name], r"[^a-z]*\d.*") > 0.5) != numeric)
            return next(iter(found), None)

        reward, self.chance = column(REWARD), column(PROBABILITY)
        self.demand = None if self.chance else column(DEMAND)
        if reward is None or not (self.chance or self.demand):
            raise InputError(
                "The table needs the columns product, reward and probability (or demand), then one for "
                "each resource. See the template."
            )
        label = column(PRODUCT, numeric=False) or next(iter(names))
        if label in (reward, self.chance, self.demand):
            raise InputError(
                "The table has no column of product names, or it is empty. Add one called “product”, "
                "with a row called “capacity”. See the template."
            )
        if table.is_longer_than(MAX_PRODUCTS):
            raise InputError(f"The table has more than {MAX_PRODUCTS:,} products. Merge similar ones.")
        self.table = table
        self.reward = reward
        self.body = table.read(list(table.sample))
        self.labels = self.body.columns[label]
        self.others = [name for name in names if name not in (label, reward, self.chance, self.demand)]
        self.numbers = {name: self._numbers(name) for name in names if name != label}

    def _numbers(self, name: str) -> Floats:
        cells = self.body.columns[name]
        return self.table.numbers(cells, name).values / np.where(
            matches(cells, ".*%") | ("%" in name), 100, 1
        )

    def cell(self, name: str, row: int, blank: float | None = None) -> float:
        text = self.body.columns[name][row].as_py()
        value = float(self.numbers[name][row])
        if text in ("", "-") and blank is not None:
            return blank
        if math.isnan(value) or (value < 0 and name != self.reward):
            raise InputError(
                f"Line {self.body.rows[row]:,}: “{name}” is {f'“{text}”' if text else 'empty'}. "
                "Give a number, zero or more."
            )
        if abs(value) > LARGEST:
            raise InputError(
                f"Line {self.body.rows[row]:,}: “{name}” is “{text}”. Give a number under 10^100."
            )
        return value

    def network(self, horizon: int | None) -> Network:
        rows = self.body.rows
        is_capacity, is_horizon = matches(self.labels, CAPACITY_ROW), matches(self.labels, HORIZON_ROW)
        is_horizon &= np.isnan(self.numbers[self.chance or self.demand or ""]) | np.isnan(
            self.numbers[self.reward]
        )
        if self.body.overflows.any():
            raise InputError(
                f"Line {rows[self.body.overflows][0]:,} has more cells than the header. "
                "Put quotes around numbers with commas."
            )
        if is_capacity.sum() != 1:
            raise InputError(
                f"The table has {is_capacity.sum()} rows called “capacity”. "
                "Give exactly one, with each resource's capacity."
            )
        is_note = np.all([matches(self.body.columns[name], "") for name in self.numbers], axis=0)
        products = np.flatnonzero(
            ~(is_capacity | is_horizon | is_note | matches(self.labels, "(grand |sub)?totals?:?"))
        ).tolist()
        resources = [
            name
            for name in self.others
            if not np.isnan(self.numbers[name]).all() and not mentions(words(name), "id|class")
        ]
        if not products or not resources:
            raise InputError(
                "The table needs at least one product row and one resource column. See the template."
            )
        if horizon is None and is_horizon.any():
            stated = [
                values[is_horizon][0]
                for values in self.numbers.values()
                if not np.isnan(values[is_horizon][0])
            ]
            horizon = stated[0] if stated else None
        horizon = None if horizon is None else whole_number(horizon, "The horizon", 1)

        weights = np.array([self.cell(self.chance or self.demand or "", row) for row in products])
        if not self.chance:
            horizon = horizon or max(1, math.ceil(weights.sum()))
            weights /= horizon
        if horizon is None:
            raise InputError(
                "The number of periods is not given. Add a row called “horizon”, or pass horizon."
            )
        if (over := np.cumsum(weights) > 1 + 1e-6).any():
            raise InputError(
                f"Line {rows[products[over.argmax()]]:,}: "
                f"the probabilities pass 1 here and sum to {weights.sum():g}. Lower them."
            )
        return Network(
            [self.cell(self.reward, row) for row in products],
            [[self.cell(name, row, blank=0.0) for name in resources] for row in products],
            weights,
            [self.cell(name, int(is_capacity.argmax())) for name in resources],
            horizon,
            products=[self.labels[row].as_py() or f"Line {rows[row]}" for row in products],
            resources=resources,
        )
