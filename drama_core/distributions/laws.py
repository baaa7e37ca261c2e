"""SciPy's laws, wherever a distribution is wanted."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from drama_core._utils.errors import InputError, shown
from drama_core.distributions.clusters import discrete
from drama_core.distributions.continuous_laws import Curves, tabulate_continuous
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.lattice_laws import tabulate_lattice

EXAMPLE = "scipy.stats.lognorm(1)"


def is_law(values: object) -> bool:
    """Whether `values` is meant as a distribution, usable or not. This never imports scipy.stats."""
    return isinstance(values, Distribution) or any(
        kind.__module__.startswith("scipy.stats")
        for kind in (values if isinstance(values, type) else type(values)).__mro__
    )


def as_distribution(values: Any, name: str = "The values") -> Distribution:
    """A `Distribution` as it is, or a SciPy law of one variable as a table."""
    if isinstance(values, Distribution):
        return values
    if not is_law(values):
        raise InputError(f"{name} must be a distribution, such as dc.discrete([1, 2, 3]) or {EXAMPLE}.")
    # Far tails overflow in many of SciPy's formulas. What they return is checked instead.
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            return _newer(values) if hasattr(values, "icdf") else _classic(values)
        except InputError:
            raise
        except (ArithmeticError, RuntimeError, TypeError, ValueError) as error:
            raise InputError(
                f"SciPy could not evaluate the law ({error}). Check its parameters, "
                "or give a sample of it to dc.empirical."
            ) from error


def _classic(law: Any) -> Distribution:
    from scipy import stats

    family = getattr(law, "dist", law)
    if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise InputError(
            f"A {type(law).__name__} is not a law of one number. Give one that is, such as {EXAMPLE}."
        )
    if law is family:
        # A histogram or a list of values is complete as it stands.
        if family.numargs or getattr(stats, family.name, None) is family:
            raise InputError(
                f"The law {family.name} is not frozen. Call it with its parameters, as in {EXAMPLE}."
            )
        law = family()
    if family.name == "vonmises":  # its density repeats for ever, but its draws lie within one turn
        law = stats.vonmises_line(*law.args, **law.kwds)
    settings = [*map(shown, law.args), *(f"{key}={shown(value)}" for key, value in law.kwds.items())]
    name = f"{family.name}({', '.join(settings)})"
    low, high = _support(law, name)
    if hasattr(family, "xk"):
        return discrete(family.xk + (low - family.xk[0]), family.pk)
    if isinstance(family, stats.rv_discrete):
        # SciPy finds no mass at k + loc if rounding keeps it from recovering k.
        shapes = {key: value for key, value in law.kwds.items() if key != "loc"}
        shift = law.kwds.get("loc", sum(law.args[family.numargs :]))
        plain = family(*law.args[: family.numargs], **shapes)
        curves = Curves(name, *_support(plain, name), plain.pmf, plain.cdf, plain.ppf, plain.isf)
        has_formula = type(family)._cdf is not stats.rv_discrete._cdf
        return tabulate_lattice(curves, float(plain.mean()), float(shift), has_formula)
    curves = Curves(name, low, high, law.pdf, law.cdf, law.ppf, law.isf)
    if (bins := getattr(family, "_hbins", None)) is not None:
        stretch = (high - low) / (bins[-1] - bins[0])
        curves = replace(curves, corners=tuple(low + (bins[1:-1] - bins[0]) * stretch))
    return tabulate_continuous(curves)


def _newer(law: Any) -> Distribution:
    """The objects of SciPy 1.15 on, such as `Normal()` and `Mixture(...)`."""
    if isinstance(law, type):
        raise InputError(f"{law.__name__} is a family of laws. Call it with its parameters.")
    name = " ".join(str(law).split())
    curves = Curves(name, *_support(law, name), law.pdf, law.cdf, law.icdf, law.iccdf)
    if any(kind.__name__ == "DiscreteDistribution" for kind in type(law).__mro__):
        return tabulate_lattice(replace(curves, density=law.pmf), float(law.mean()), 0.0, False)
    return tabulate_continuous(curves)


def _support(law: Any, name: str) -> tuple[float, float]:
    low, high = law.support()
    if np.ndim(low) or np.ndim(high):
        raise InputError(f"{name} is several laws at once. Give one number for each parameter.")
    if not low <= high:
        raise InputError(f"{name} has parameters that SciPy does not allow. Check their ranges.")
    return float(low), float(high)
