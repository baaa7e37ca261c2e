"""Names for the policies of one table or figure, no two alike."""

import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

from drama_core._utils.errors import InputError, shown
from drama_core.problems.policy import Policy

Policies = Policy | Iterable[Policy] | Mapping[Any, Policy]


def named(policies: Policies) -> dict[str, Policy]:
    """A dict keeps its own names."""
    if isinstance(policies, Mapping):
        given = list(policies.values())
    elif isinstance(policies, Iterable) and not isinstance(policies, str):
        given = list(policies)
    else:
        given = [policies]
    if not given:
        raise InputError("There are no policies. Pass at least one, such as [dc.CE(), dc.RAMS()].")
    for each in given:
        if isinstance(each, type) and issubclass(each, Policy):
            raise InputError(f"{each.__name__} is a class. Pass an instance: {each.__name__}().")
        if not isinstance(each, Policy):
            raise InputError(f"{shown(each)} is not a policy. Pass instances, such as [dc.CE(), dc.RAMS()].")
    names = numbered(map(str, policies)) if isinstance(policies, Mapping) else names_of(given)
    return dict(zip(names, given, strict=True))


def names_of(policies: Sequence[Policy]) -> list[str]:
    """Each policy's name, with the settings in which it differs from its namesakes."""
    names = []
    for policy in policies:
        namesakes = [_settings(other) for other in policies if other.name == policy.name]
        telling = [
            f"{key}={text}"
            for key, text in _settings(policy).items()
            if any(other.get(key) != text for other in namesakes)
        ]
        names.append(f"{policy.name}({', '.join(telling)})" if telling else str(policy.name))
    return numbered(names)


def numbered(names: Iterable[str]) -> list[str]:
    """A name that has come before gets #2, #3 and so on."""
    found: list[str] = []
    seen = Counter[str]()
    for name in names:
        unique = name
        while unique in found:
            seen[name] += 1
            unique = f"{name} #{seen[name] + 1}"
        found.append(unique)
    return found


def _settings(policy: Policy) -> dict[str, str]:
    keys = [each.name for each in fields(policy) if each.repr] if is_dataclass(policy) else vars(policy)
    return {key: _brief(getattr(policy, key, None)) for key in keys if key != "name" and key[0] != "_"}


def _brief(setting: Any) -> str:
    if isinstance(setting, float):
        return f"{setting:.12g}"
    if isinstance(setting, Policy):
        return repr(setting)
    return getattr(setting, "__name__", None) or " ".join(reprlib.repr(setting).split())
