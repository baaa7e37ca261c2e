"""Theorem 3: RAMS inherits another policy's guarantee, if it samples enough futures.

With K futures a period, sampling adds a term of order Σ K ** (-1/η) to the bound, for any η > 2.
The sum is bounded if K ≥ τ ** (η + ν) with τ periods left, so K must grow faster than τ².
For a fixed K it is linear in T, and the theorem says nothing.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drama_core.policies.rams import RAMS
from drama_core.theory.rates import Guarantee, unproved

FUTURES_POWER = 2.01  # any power above 2 will do


def inherited(best: Guarantee, policy: RAMS, horizon: int) -> Guarantee:
    """What RAMS keeps of the best guarantee that any policy has."""
    if best.rate is None:
        return best
    if policy.simulator is not None:
        return unproved("Theorem 3 needs futures with the law of the requests, and a simulator may differ.")
    if policy.unlimited or (not policy.kept and _grows_fast_enough(policy, horizon)):
        return replace(best, source="Theorem 3 and Appendix E")
    afresh = ", drawn afresh each period" if policy.kept else ""
    return unproved(
        f"Theorem 3 needs the number of futures K to grow faster than the square of the requests left: "
        f"over {horizon**2:,} at T = {horizon:,}{afresh}. With that many, regret {best.predicate}."
    )


def _grows_fast_enough(policy: RAMS, horizon: int) -> bool:
    if not (callable(policy.futures) or isinstance(policy.futures, Sequence)):
        return False
    periods_left = np.arange(horizon, 0, -1)
    return bool((policy.schedule(horizon) >= periods_left**FUTURES_POWER).all())
