"""Sets measured growth beside what is proved."""

from collections.abc import Mapping

import pandas as pd

from drama_core.captions.regret import shown
from drama_core.experiments.scaling import FITTED_POINTS, fit_exponent, fitted_rows, guarantees
from drama_core.scenarios.scenario import Scenario
from drama_core.support.text import listing, typeset
from drama_core.theory.rates import Guarantee

EXPONENTS = (
    f"Stock grows in step with T. An exponent is the slope on log axes over the last {FITTED_POINTS} "
    "horizons: 0.5 is √T, and logarithmic growth shows as a small exponent. “At most” holds for every "
    "budget, so most do better. Theory's constants are unknown: only its slopes are drawn, and a "
    "measured slope can stray from them at short horizons."
)


def scaling_table(scenario: Scenario, table: pd.DataFrame) -> pd.DataFrame:
    proved = guarantees(scenario, table)
    rows = []
    for name, curve in table.groupby("policy", sort=False):
        last = fitted_rows(curve).iloc[-1]
        rows.append(
            {
                "Policy": name,
                "Regret at the longest T": shown(last, scenario.unit),
                "Method": "exact" if last["method"] == "exact" else f"{last['paths']:,} paths",
                "Fitted exponent": _fitted(curve),
                "Theory's exponent": _predicted(proved[name], curve),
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
    return pd.DataFrame(rows, columns=["Curve", "Proved growth"])


def _cited(proved: Guarantee) -> str:
    return "no theorem applies" if proved.rate is None else f"{proved.growth} ({proved.source})"


def _fitted(curve: pd.DataFrame) -> str:
    fit = fit_exponent(curve)
    if fit is None:
        return "–"
    margin = 1.96 * fit.stderr
    return f"{fit.mean:z.2f} ± {margin:.2f}" if margin >= 0.005 else f"{fit.mean:z.2f}"


def _predicted(proved: Guarantee, curve: pd.DataFrame) -> str:
    if proved.rate is None:
        return "–"
    horizons = proved.visible(fitted_rows(curve)["horizon"].to_numpy(dtype=float))
    return f"{proved.rate.slope(horizons):z.2f}" if len(horizons) else "needs longer T"
