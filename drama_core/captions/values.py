"""Describes a distribution's clustering and what theory says about it."""

import pandas as pd

from drama_core.distributions.distribution import Distribution
from drama_core.distributions.empirical import MAX_ESTIMATED_BETA
from drama_core.multisecretary.theory import achievable_rate
from drama_core.text import amount, count


def read_out(values: Distribution, unit: str = "") -> list[tuple[str, str, str]]:
    """(label, value, explanation) for beta, eps0, delta and the rate."""
    beta = f"{values.beta:g}"
    if values.beta_estimated:
        beta = f"{beta} or more" if values.beta == MAX_ESTIMATED_BETA else f"about {beta}"
    return [
        (
            "Edge thinness β",
            beta,
            "0 is a sharp edge. Larger means that mass fades out towards an inner edge.",
        ),
        (
            "Lightest cluster ε₀",
            f"{values.epsilon0:.3g}",
            "The share of all requests in the lightest cluster.",
        ),
        ("Spacing δ", amount(values.delta, unit), "The widest empty interval inside a cluster."),
        (
            "Regret grows like",
            str(achievable_rate(values)),
            "For CwG at the worst budget, as the requests T grow.",
        ),
    ]


def difficulty(values: Distribution) -> str:
    best = achievable_rate(values)
    growth = "stay bounded" if str(best) == "bounded" else f"grow like {best}"
    parts = [
        f"With {count(len(values.gaps) + 1, 'cluster')}, regret can be made to {growth} ({best.source})."
    ]
    if values.gaps:
        parts.append("CE's grows like √T when the budget sits at a gap (Proposition 1).")
    if values.delta > 0:
        wide = values.delta > 0.2 * (values.high - values.low)
        reason = "here δ is large, so that term says little" if wide else "that matters only at long horizons"
        parts.append(f"The spacing adds a term δ√(T log T) to the guarantee; {reason}.")
    if values.outer_beta > values.beta:
        parts.append(
            f"The outermost edges have β = {values.outer_beta:g}, which matters only for budgets near 0 or T."
        )
    return " ".join(parts)


def gap_table(values: Distribution) -> pd.DataFrame:
    rows = [
        (
            gap.low,
            gap.high,
            float(values.quantile(gap.quantile + 1e-12) - values.quantile(gap.quantile)),
            gap.quantile,
        )
        for gap in values.gaps
    ]
    return pd.DataFrame(rows, columns=["From", "To", "Widest empty part", "Share below"], dtype=float)


def gap_summary(values: Distribution, unit: str) -> str:
    if not values.gaps:
        return "These values have no gap, so CwG and CE are the same policy."
    gaps = gap_table(values)
    low, high, empty, below = gaps.loc[gaps["Widest empty part"].idxmax()]
    thin = f", within a thin stretch of {amount(high - low, unit)}" if high - low > 1.01 * empty else ""
    return (
        f"{count(len(gaps), 'gap')}. The emptiest has no demand over {amount(empty, unit)}{thin}, "
        f"with {below:.1%} of demand below it."
    )


def stock_splits(values: Distribution, warehouses: bool) -> dict[str, float]:
    """Shares B/T worth trying, by name: the widest gaps first."""
    gaps = gap_table(values).nlargest(5, "Widest empty part")
    splits = {f"{1 - below:.1%}, at a gap": 1 - below for below in gaps["Share below"].tolist()}
    if warehouses:
        nearer = 1 - float(values.mass_below(0.0))
        splits[f"{nearer:.1%}, its nearest demand"] = nearer
    return splits | {f"{share:.0%}": share for share in (0.5, 0.25, 0.75)}
