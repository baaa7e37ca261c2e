"""A law on the whole numbers as a table of atoms."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.errors import InputError
from drama_core.distributions.clusters import MAX_TYPES, discrete
from drama_core.distributions.continuous_laws import TAIL_MASSES, Curves, tabulate_continuous
from drama_core.distributions.distribution import Approximation, Distribution

RARE = 2.0**-14  # in a tail this light, neighbours may share an atom
GROUPS_A_HALVING = 24


def tabulate_lattice(law: Curves, mean: float, shift: float, has_cdf_formula: bool) -> Distribution:
    """The law of value + `shift`. `law.density` is the mass function."""
    if law.high - law.low < MAX_TYPES:
        values = np.arange(law.low, law.high + 1)
        return discrete(values + shift, law.density(values))
    if not math.isfinite(mean):
        raise law.no_mean()
    law.check_size(mean)
    # Without a formula SciPy adds up every mass below a value, which a far median would not survive.
    centre = float(law.quantile(0.5)) if has_cdf_formula else round(mean)
    first = max(law.low, centre - MAX_TYPES // 2)
    values = np.arange(first, min(first + MAX_TYPES, law.high + 1))
    masses = np.nan_to_num(law.density(values))
    missing = 1 - masses.sum()
    if missing > RARE or (first > law.low and masses[0] > 1e-18):
        if not has_cdf_formula:
            raise InputError(
                f"{law.name} spreads over more than {MAX_TYPES:,} values. Use a continuous law, "
                "or give a sample of it to dc.empirical."
            )
        return _smoothed(law, shift)

    tail_mass = 0.0
    if missing > 1e-13 and masses[-1] > 1e-20:
        # What lies beyond the last value becomes one atom, placed so as to keep the mean.
        tail_mass = missing
        excess = mean - values[-1] - masses @ (values - values[-1])
        values = np.append(values, values[-1] + max(excess / missing, 1.0))
        masses = np.append(masses, missing)
    law.check_size(values[[0, -1]] + shift)
    atoms, weights, error = _grouped(values[masses > 0], masses[masses > 0])
    approximation = Approximation(law.name, error, max(float(tail_mass), TAIL_MASSES[0]), law.bounded)
    return replace(discrete(atoms + shift, weights), approximation=approximation)


def _grouped(values: Floats, masses: Floats) -> tuple[Floats, Floats, float]:
    """Rare neighbours merged at their mean, and the most that this moves G."""
    tail = np.minimum(np.cumsum(masses), np.cumsum(masses[::-1])[::-1])
    level = np.ceil(GROUPS_A_HALVING * np.log2(np.maximum(tail, TAIL_MASSES[0])))
    opens = (tail > RARE) | (np.diff(level, prepend=np.inf) != 0)
    group = np.cumsum(opens) - 1
    weights = np.bincount(group, masses).astype(float)
    atoms = values[opens] + np.bincount(group, masses * (values - values[opens][group])) / weights
    moved = np.bincount(group, masses * np.abs(values - atoms[group]))
    return atoms, weights, float(moved.max())


def _smoothed(law: Curves, shift: float) -> Distribution:
    """Too many values to list: spread each evenly over the unit around it."""

    def nearest(x: Any) -> Any:
        return np.floor(x - shift + 0.5)

    def above(x: Any) -> Any:
        """The mass of the nearest value that is spread above x."""
        return law.density(nearest(x)) * (nearest(x) + 0.5 - (x - shift))

    smooth = Curves(
        law.name,
        law.low + shift - 0.5,
        law.high + shift + 0.5,
        density=lambda x: law.density(nearest(x)),
        cdf=lambda x: law.cdf(nearest(x)) - above(x),
        quantile=lambda q: law.quantile(q) + shift,
        upper_quantile=lambda q: law.upper_quantile(q) + shift,
    )
    found = tabulate_continuous(smooth)
    stated = found.approximation or Approximation(law.name, 0.0, 0.0, law.bounded)
    spreading = float(law.density(law.quantile(np.linspace(1e-6, 0.999, 200))).max()) / 4
    return replace(found, approximation=replace(stated, error=stated.error + spreading, beta_known=False))
