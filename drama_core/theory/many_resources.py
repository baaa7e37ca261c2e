"""Networks and matching: the rates of Appendix E.

Each rests on one policy's known guarantee. Optimal does no worse, and RAMS inherits it by Theorem 3.
"""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core.distributions.distribution import Distribution
from drama_core.distributions.mixture import mixture
from drama_core.policies.bayes_selector import BayesSelector
from drama_core.policies.bid_price import BidPrice
from drama_core.policies.boundary_attracted import BoundaryAttracted
from drama_core.policies.irt import IRT
from drama_core.policies.optimal import Optimal
from drama_core.policies.rams import RAMS
from drama_core.problems.matching.setting import Setting as Matching
from drama_core.problems.network.setting import Setting as Network
from drama_core.problems.policy import Policy
from drama_core.theory import rates
from drama_core.theory.futures import inherited
from drama_core.theory.rates import Guarantee, few_types, unproved

SOURCE = "Appendix E"


class Finding(NamedTuple):
    """The best guarantee that a problem has, and those of particular policies."""

    best: Guarantee
    policies: dict[type, Guarantee]


class Bundle(NamedTuple):
    """The requests whose consumption lies between the same limits, with their rewards pooled."""

    low: Floats
    high: Floats
    rewards: Distribution


def network_guarantee(problem: Network, policy: Policy) -> Guarantee:
    if isinstance(policy, BidPrice) and policy.resolves is not None:
        return unproved("Appendix E's bid prices are solved again every period.")
    return _for_policy(_network(problem), policy, problem.horizon)


def matching_guarantee(problem: Matching, policy: Policy) -> Guarantee:
    if problem.fixed_arrivals is not None:
        return unproved("The orders are replayed, and the theorems need independent draws.")
    bounded = few_types(SOURCE, _rarest(problem.probabilities), problem.horizon)
    return _for_policy(Finding(bounded, {BayesSelector: bounded}), policy, problem.horizon)


def _for_policy(finding: Finding, policy: Policy, horizon: int) -> Guarantee:
    if finding.best.rate is None:
        return finding.best
    if type(policy) is RAMS:
        return inherited(finding.best, policy, horizon)
    return {Optimal: finding.best, **finding.policies}.get(type(policy), rates.NOT_COVERED)


def _network(problem: Network) -> Finding:
    chances = np.atleast_2d(problem.probabilities)
    if (chances != chances[0]).any():
        return _none("Demand changes from period to period, and Appendix E needs it to stay the same.")
    wanted = np.flatnonzero((chances[0] > 0) & _consumption_high(problem).any(axis=1))
    if len(wanted) == 0:
        return _none("No request uses any resource, so there is nothing to ration.")
    low = problem.consumption[wanted]
    varied = bool((_consumption_high(problem)[wanted] > low).any())
    # A resource may be counted in any unit, so equal amounts are as good as ones.
    single_units = not varied and bool(((low == 0) | (low == low.max(axis=0))).all())

    laws = [problem.distributions[index] for index in wanted] if problem.distributions else []
    if any(law.approximation for law in laws):
        return _none("Appendix E needs bounded rewards with β = 0, and this law is not known to have them.")
    if all(law.is_discrete for law in laws):
        if not single_units:
            return _none(
                "With fixed rewards, Appendix E needs each request to use one unit or none of each resource."
            )
        masses = [law.atoms[1].min() for law in laws] or 1.0
        bounded = few_types(SOURCE, _rarest(chances[0, wanted] * masses), problem.horizon)
        cited = replace(bounded, source="Bumpensanti and Wang")
        return Finding(bounded, {BayesSelector: bounded, IRT: cited})
    return _continuous(_bundles(problem, wanted.tolist(), chances[0]), varied, single_units)


def _continuous(bundles: list[Bundle], varied: bool, single_units: bool) -> Finding:
    if any(max(each.rewards.beta, each.rewards.outer_beta) > 0 for each in bundles):
        return _none("The rewards thin out at an edge, and Appendix E needs β = 0.")
    if any(each.rewards.beta_estimated or each.rewards.delta > 0 for each in bundles):
        return _none("Some rewards are data or many small types, which Appendix E does not cover.")
    policies: dict[type, Guarantee] = {}
    if single_units:
        policies[BoundaryAttracted] = unproved(
            "Appendix E's log² T needs κ above a constant that depends on the network and is not given. "
            "The default κ is chosen for few requests and lies outside the guarantee."
        )
    obstacle = _obstacle_to_smooth_prices(bundles, varied)
    if not obstacle:
        logarithmic = Guarantee(rates.LOG, SOURCE)
        return Finding(logarithmic, {**policies, BidPrice: logarithmic})
    if not single_units:
        return _none(f"{obstacle} Its log² T needs each request to use one unit or none of each resource.")
    return Finding(Guarantee(rates.LOG_SQUARED, SOURCE), {**policies, BidPrice: unproved(obstacle)})


def _obstacle_to_smooth_prices(bundles: list[Bundle], varied: bool) -> str:
    """Why the rate log T does not hold, or nothing."""
    broken = any(each.rewards.gaps or len(each.rewards.atoms[0]) for each in bundles)
    if broken or any(_leave_a_gap(*pair) for pair in combinations(bundles, 2)):
        return "Appendix E's log T needs continuous rewards with no gap."
    if any(not each.low.any() for each in bundles):
        return "Appendix E's log T needs consumption that stays away from zero."
    # The paper takes its assumption to make the prices unique. Rewards that stop short of zero can
    # leave a gap between two bundles, where they are not.
    if any(each.rewards.low > 0 and not (varied and (each.high > each.low).any()) for each in bundles):
        return "Appendix E's log T needs unique prices, which rewards that stop short of zero do not ensure."
    return ""


def _leave_a_gap(first: Bundle, second: Bundle) -> bool:
    """Whether one consumption can come from both, with a gap between their rewards."""
    shared = (np.maximum(first.low, second.low) <= np.minimum(first.high, second.high)).all()
    apart = max(first.rewards.low, second.rewards.low) > min(first.rewards.high, second.rewards.high)
    return bool(shared and apart)


def _bundles(problem: Network, wanted: list[int], chances: Floats) -> list[Bundle]:
    high = _consumption_high(problem)
    laws = problem.distributions or []
    groups: dict[tuple[float, ...], list[int]] = {}
    for index in wanted:
        groups.setdefault((*problem.consumption[index], *high[index]), []).append(index)
    return [
        Bundle(
            problem.consumption[group[0]], high[group[0]], _pooled([laws[i] for i in group], chances[group])
        )
        for group in groups.values()
    ]


def _pooled(laws: list[Distribution], chances: Floats) -> Distribution:
    return laws[0] if len(laws) == 1 else mixture(laws, chances)


def _consumption_high(problem: Network) -> Floats:
    return problem.consumption if problem.consumption_high is None else problem.consumption_high


def _rarest(chances: Floats) -> float:
    return float(chances[chances > 0].min())


def _none(reason: str) -> Finding:
    return Finding(unproved(reason), {})
