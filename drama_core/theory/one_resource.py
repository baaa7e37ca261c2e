"""The multisecretary problem: Theorems 1 and 2, Proposition 1, and Corollaries 2 and 3.

The clustering is a choice (Appendix H). CwG is bound to the one that it was given, CE is CwG with a
single cluster, and Optimal and RAMS have the guarantee of whichever clustering is best.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from drama_core.policies.ce import CE
from drama_core.policies.cwg import CwG, CwGMultisecretary
from drama_core.policies.optimal import Optimal
from drama_core.policies.rams import RAMS
from drama_core.policies.static import Static
from drama_core.problems.multisecretary.cutoffs import static_tail_length
from drama_core.problems.multisecretary.setting import Setting
from drama_core.problems.policy import Policy
from drama_core.theory import rates
from drama_core.theory.conditions import Conditions
from drama_core.theory.futures import inherited
from drama_core.theory.rates import Bound, Guarantee, Rate, edge_exponent, few_types, roughly, unproved


def algorithm_1(case: Conditions) -> Guarantee:
    """CwG as the paper states it, on the clusters as they are given."""
    values = case.values
    if values.is_discrete and values.delta == 0:
        return Guarantee(rates.BOUNDED, "Corollary 2")
    return _clustered(case, bool(values.gaps), values.delta)


def best_possible(case: Conditions) -> Guarantee:
    """CwG's guarantee when every empty interval is a gap, which makes δ zero."""
    if case.worth.is_discrete:
        return few_types("Corollary 2", float(case.worth.atoms[1].min()), case.horizon)
    return _clustered(case, case.widest_jump > 0, 0.0)


def lower_bound(case: Conditions) -> Guarantee:
    """Theorem 1. It is about the worst budget on some values with this β, not about all such values."""
    if case.worth.is_discrete or case.values.beta_estimated:
        return unproved("Theorem 1 is about continuous values with a known β.")
    beta = case.values.beta
    return Guarantee(Rate(edge_exponent(beta)) if beta else rates.LOG, "Theorem 1", bound=Bound.LOWER)


def ce_at_a_gap(case: Conditions) -> Guarantee:
    """CE when the budget just covers the values above a gap."""
    if case.widest_jump == 0:
        return unproved("No gap lies among the values worth taking.")
    if not case.has_atoms:
        return Guarantee(rates.ROOT, "Proposition 1", bound=Bound.LOWER)
    note = "Proposition 1 is for continuous values, and the paper cites the same for a few types."
    return Guarantee(rates.ROOT, "as in Proposition 1", note, Bound.LOWER)


def _clustered(case: Conditions, gaps: bool, delta: float) -> Guarantee:
    """Theorem 2, or Corollary 3 where there is neither a gap nor spacing."""
    if case.values.beta_estimated:
        return Guarantee(rates.ROOT_LOG, "Theorem 2", "That holds whatever β is, which data cannot fix.")
    beta = case.values.beta
    exponent = edge_exponent(beta)
    if not gaps and delta == 0:
        return Guarantee(Rate(exponent) if beta else rates.LOG, "Corollary 3")
    smooth = Guarantee(Rate(exponent, 1 - exponent) if beta else rates.LOG_SQUARED, "Theorem 2")
    if delta == 0:
        return smooth
    # Until then the term δ√(T log T) is under √(log T), on values scaled to [0, 1].
    fine_until = (case.span / delta) ** 2
    if case.horizon <= fine_until:
        return smooth.noting(
            f"Beyond T of about {roughly(fine_until)}, the spacing δ raises that to {rates.ROOT_LOG}."
        )
    note = "The spacing δ between the types in a cluster sets this rate."
    if fine_until >= 1000:
        note += f" Up to T of about {roughly(fine_until)} it is too fine to matter: {smooth.growth}."
    return Guarantee(rates.ROOT_LOG, "Theorem 2", note)


def _static(case: Conditions, problem: Setting, policy: Static) -> Guarantee:
    note = "It never adapts, and demand strays from its plan by about √T."
    # If every value worth taking is the same, running out early costs nothing.
    top_only = not case.must_fill and case.worth.is_discrete and (case.worth.atoms[0] > 0).sum() == 1
    return Guarantee(rates.ROOT, "central limit theorem", note, Bound.UPPER if top_only else Bound.TIGHT)


def _ce(case: Conditions, problem: Setting, policy: CE | CwG) -> Guarantee:
    if case.budget_at_a_gap:
        at_gap = ce_at_a_gap(case)
        hidden = case.gap_hidden_until
        note = "The stock ends at a gap."
        if hidden * 10 > case.horizon:
            note += (
                f" Beside it the values are thin, so √T may show only beyond T of about {roughly(hidden)}."
            )
        return replace(at_gap, note=f"{note} {at_gap.note}".strip(), hidden_until=hidden)
    found = _clustered(case, False, case.widest_jump)
    if found.rate == rates.ROOT_LOG:
        note = (
            "Proposition 1's √T needs stock that ends at a gap. This does not, so growth can be far slower."
        )
        return replace(found, note=note)
    return found


def _is_algorithm_1(policy: Policy) -> bool:
    # A tail of 1 period equals True, but is not the paper's.
    return isinstance(policy, CwG) and policy == CwG() and isinstance(policy.static_tail, bool | np.bool_)


def _cwg(case: Conditions, problem: Setting, policy: CwG) -> Guarantee:
    tail = CwGMultisecretary(problem, policy).frozen_periods
    if tail == 0 and (not case.values.gaps or policy.radius == 0):
        return _ce(case, problem, policy).noting("Here CwG is CE.")
    proved = algorithm_1(case)
    if tail == problem.horizon:
        return unproved(
            "The static tail covers every request, so here CwG is Static and its regret grows like √T. "
            f"{proved.source} ({proved.growth}) shows only with more requests."
        )
    if policy.radius == "auto":
        return unproved(
            f"The practical constants have no proved rate. {proved.source} ({proved.growth}) is for CwG as "
            "published."
        )
    if not _is_algorithm_1(policy):
        return unproved(
            f"{proved.source} ({proved.growth}) is proved only for radius 2, with the static tail."
        )
    if tail * 10 > problem.horizon:
        proved = proved.noting(f"Up to T = {tail:,} the static tail covers every request, and CwG is Static.")
    return replace(proved, hidden_until=2 * tail)


def _rams(case: Conditions, problem: Setting, policy: RAMS) -> Guarantee:
    tail = static_tail_length(problem, policy.static_tail)
    if tail == 0:
        found = inherited(best_possible(case), policy, problem.horizon)
        if found.rate is not None and case.widest_jump > 0 and not case.worth.is_discrete:
            return found.noting(
                "It is proved for the variant that ends with CwG's static tail, which this lacks."
            )
        return found
    if tail == problem.horizon:
        return unproved(
            "The static tail covers every request, so here RAMS is Static and its regret grows like √T."
        )
    if not isinstance(policy.static_tail, bool | np.bool_):
        return unproved("Appendix E's guarantee is for the paper's own length of static tail.")
    found = inherited(algorithm_1(case), policy, problem.horizon)
    if found.rate is None:
        return found
    return replace(found, hidden_until=2 * tail).noting("This is the variant that the guarantee is for.")


def _optimal(case: Conditions, problem: Setting, policy: Optimal) -> Guarantee:
    return best_possible(case)


GUARANTEES: dict[type, Callable[[Conditions, Setting, Any], Guarantee]] = {
    Static: _static,
    CE: _ce,
    CwG: _cwg,
    RAMS: _rams,
    Optimal: _optimal,
}


def _takes_all_with_stock_to_spare(policy: Policy) -> bool:
    """Whether, given a surplus that grows with T, it almost never passes a positive value."""
    if type(policy) is RAMS:
        return policy.unlimited and policy.simulator is None
    return type(policy) in (Static, CE, Optimal) or _is_algorithm_1(policy)


def guarantee(problem: Setting, policy: Policy) -> Guarantee:
    case = Conditions(problem.values, problem.must_fill, problem.horizon, problem.budget / problem.horizon)
    if case.share and case.span and case.stock_decides:
        if not _takes_all_with_stock_to_spare(policy):
            return unproved(case.stock_decides).noting(rates.NOT_COVERED.note)
        outcome = "is 0" if case.share >= 1 else "falls to 0 as T grows"
        return unproved(case.stock_decides).noting(f"Regret {outcome}.")
    if case.nothing_to_decide:
        return unproved(case.nothing_to_decide)
    if type(policy) not in GUARANTEES:
        return rates.NOT_COVERED
    return GUARANTEES[type(policy)](case, problem, policy)
