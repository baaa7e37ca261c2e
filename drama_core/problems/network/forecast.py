"""A forecast's products matched with the real ones, and requests as a policy that trusts it sees them."""

from collections import defaultdict

import numpy as np

from drama_core._utils.arrays import Ints
from drama_core._utils.errors import InputError
from drama_core._utils.randomness import uniforms
from drama_core.distributions.distribution import Distribution, ranks
from drama_core.distributions.likeness import outlines, pairing, with_atoms_of
from drama_core.problems.network.setting import Requests, Setting, default_names
from drama_core.problems.policy import Keys


def product_order(problem: Setting, forecast: Setting) -> Ints:
    """The forecast's product for each real one: by consumption, then by a given name, then by reward."""
    unnamed = default_names("Product", len(problem.products))
    named = set(problem.products) == set(forecast.products) != set(unnamed)
    real, expected = _groups(problem, named), _groups(forecast, named)
    if {key: len(each) for key, each in real.items()} != {key: len(each) for key, each in expected.items()}:
        raise InputError("The forecast has other products than the problem. Give both the same consumption.")
    real_rows, expected_rows = (
        outlines(each.laws, each.expected_demand(0) / each.horizon) for each in (problem, forecast)
    )
    order = np.empty(len(problem.products), dtype=np.int64)
    for key, members in real.items():
        order[members] = np.array(expected[key])[pairing(real_rows[members], expected_rows[expected[key]])]
    return order


def expected_rewards(problem: Setting, forecast: Setting, order: Ints) -> list[Distribution] | list[float]:
    laws = [
        with_atoms_of(real, forecast.laws[index]) for real, index in zip(problem.laws, order, strict=True)
    ]
    return laws if forecast.distributions else [law.low for law in laws]


def _groups(problem: Setting, named: bool) -> dict[tuple[object, ...], list[int]]:
    highs = problem.consumption if problem.consumption_high is None else problem.consumption_high
    groups = defaultdict(list)
    for index, name in enumerate(problem.products):
        groups[name if named else "", *problem.consumption[index], *highs[index]].append(index)
    return groups


def as_seen(problem: Setting, forecast: Setting, requests: Requests, keys: Keys) -> Requests:
    """Ranks by the forecast's laws. A rank under the true law would give that law away."""
    quantiles = requests.quantiles.copy()
    fresh_coins = uniforms(keys.coins, len(quantiles))
    for kind in np.unique(requests.types[requests.types >= 0]).tolist():
        real, expected = problem.laws[kind], forecast.laws[kind]
        if np.array_equal(real.table, expected.table):
            continue
        places = requests.types == kind
        rewards = requests.rewards[places]
        # The place of a draw within an atom says nothing of its reward, so it stays the coin for ties.
        below = real.mass_below(rewards)
        atoms = real.cdf(rewards) - below
        coins = np.where(
            atoms > 1e-9, (quantiles[places] - below) / np.maximum(atoms, 1e-9), fresh_coins[places]
        )
        quantiles[places] = ranks(expected, rewards, coins)
    return requests._replace(quantiles=quantiles)
