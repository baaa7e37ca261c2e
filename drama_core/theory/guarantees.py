"""The one question that captions, tables and slopes ask of theory."""

from collections.abc import Callable
from typing import Any

from drama_core.problems.matching.setting import Setting as Matching
from drama_core.problems.multisecretary.setting import Setting as Multisecretary
from drama_core.problems.network.setting import Setting as Network
from drama_core.problems.policy import Policy
from drama_core.theory import many_resources, one_resource
from drama_core.theory.rates import NOT_COVERED, Guarantee, unproved

FAMILIES: dict[type, Callable[[Any, Policy], Guarantee]] = {
    Multisecretary: one_resource.guarantee,
    Network: many_resources.network_guarantee,
    Matching: many_resources.matching_guarantee,
}


def guarantee(problem: object, policy: Policy) -> Guarantee:
    """What is proved for problems like this one, at horizons up to its own and the same stock a request.

    Policies are looked up by their exact class, since a subclass may act otherwise.
    """
    if not getattr(problem, "is_textbook", True):
        return unproved("The theorems need a right forecast, unchanging demand and a known end.")
    for family, answer in FAMILIES.items():
        if isinstance(problem, family):
            return answer(problem, policy)
    return NOT_COVERED
