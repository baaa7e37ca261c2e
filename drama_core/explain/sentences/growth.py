"""Sets measured growth beside what is proved."""

from collections.abc import Mapping

import pandas as pd

from drama_core._utils.text import listing, typeset
from drama_core.experiments.scaling import (
    FITTED_POINTS,
    exponent_margin,
    fit_exponent,
    fitted_rows,
    guarantees,
)
from drama_core.experiments.scenarios.scenario import Scenario
from drama_core.experiments.tasks import FLOOR
from drama_core.explain.sentences.policy_names import BEST
from drama_core.explain.sentences.regret import shown
from drama_core.theory.rates import Guarantee

EXPONENTS = typeset(
    "The stock grows in step with the number of requests, $T$. The table's **power** says how fast regret "
    f"grows over the last {FITTED_POINTS} points: 0.5 is √T, so four times the requests doubles the regret, "
    "and near 0 it hardly grows. No policy can be in the grey area.\n\n"
    "A dotted line shows the growth that is proved. Theory gives its slope but "
    "not its height, so compare how steeply the two climb. It is left out where the rate shows only with "
    "more requests. “At most” holds for any stock, so most stocks do better. "
    "Theorems are numbered as in the paper."
)


def scaling_table(scenario: Scenario, table: pd.DataFrame) -> pd.DataFrame:
    proved = guarantees(scenario, table)
    rows = []
    for name, curve in table.groupby("policy", sort=False):
        last = fitted_rows(curve).iloc[-1]
        rows.append(
            {
                "Policy": BEST if name == FLOOR else name,
                "Regret at the end": shown(last, scenario.unit),
                "Method": "exact" if last["method"] == "exact" else f"{last['paths']:,} paths",
                "Measured power": _fitted(curve),
                "Theory's power": _predicted(proved[name], curve),
                "Proved growth": _cited(proved[name]),
            }
        )
    return pd.DataFrame(rows)


def theory_notes(proved: Mapping[str, Guarantee]) -> str:
    """A Markdown line for each caveat, or reason why no theorem applies."""
    names: dict[str, list[str]] = {}
    for name, each in proved.items():
        if each.note:
            names.setdefault(each.note, []).append(name)
    return typeset("  \n".join(f"**{listing(group)}.** {note}" for note, group in names.items()))


def theory_sentence(name: str, proved: Guarantee) -> str:
    if proved.rate is None:
        return f"No rate is proved for {name} here. {proved.note}"
    return typeset(f"In theory, {name}'s regret {proved.predicate} ({proved.source}).")


def theory_table(proved: Mapping[str, Guarantee]) -> pd.DataFrame:
    rows = [(name, _cited(each)) for name, each in proved.items()]
    return pd.DataFrame(rows, columns=["Curve", "Proved growth with the number of requests, T"])


def _cited(proved: Guarantee) -> str:
    return "no theorem applies" if proved.rate is None else f"{proved.growth} ({proved.source})"


def _fitted(curve: pd.DataFrame) -> str:
    fit = fit_exponent(curve)
    if fit is None:
        return "–"
    margin = exponent_margin(fit)
    return f"{fit.mean:z.2f} ± {margin:.2f}" if margin >= 0.005 else f"{fit.mean:z.2f}"


def _predicted(proved: Guarantee, curve: pd.DataFrame) -> str:
    if proved.rate is None:
        return "–"
    if proved.contradicted:
        return "shows only with far more requests"
    horizons = proved.visible(fitted_rows(curve)["horizon"].to_numpy(dtype=float))
    return f"{proved.rate.slope(horizons):z.2f}" if len(horizons) else "needs more requests"
