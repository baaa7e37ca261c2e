"""The distributions that the paper uses."""

from drama_core._utils.errors import InputError, number
from drama_core.distributions.clusters import Cluster, clustered
from drama_core.distributions.distribution import Distribution

# Appendix G: the distance saved on the unit square with two triangles of demand, scaled to [0, 1].
TWO_TRIANGLES = (Cluster(0.0, 0.4, 0.5, beta_low=1.0), Cluster(0.6, 1.0, 0.5, beta_high=1.0))
THREE_TYPES = tuple(Cluster(value, value, 1.0) for value in (0.25, 0.5, 0.75))


def bimodal_clusters(beta: float = 0.0, gap: float = 0.5) -> tuple[Cluster, Cluster]:
    if number(gap, "The gap's width", low=0) >= 1:
        raise InputError(f"The gap's width is {gap:g}, which leaves no values. Use less than 1.")
    return (
        Cluster(0.0, (1 - gap) / 2, 0.5, beta_high=beta),
        Cluster((1 + gap) / 2, 1.0, 0.5, beta_low=beta),
    )


def bimodal(beta: float = 0.0, gap: float = 0.5, spacing: float | None = None) -> Distribution:
    """Build the paper's F_β (its equation 1): two equal clusters in [0, 1] with a gap between them.

    Parameters
    ----------
    beta : float, default 0
        How thin the two edges beside the gap are. With 0, each cluster is uniform.
    gap : float, default 0.5
        The gap's width, less than 1. With 0 it is the paper's gapless variant.
    spacing : float, optional
        Replaces each cluster by single values at most this far apart.

    Returns
    -------
    Distribution

    Examples
    --------
    >>> dc.bimodal().gaps
    (Gap(low=0.25, high=0.75, quantile=0.5),)
    """
    return clustered(bimodal_clusters(beta, gap), spacing)


def uniform(low: float = 0.0, high: float = 1.0) -> Distribution:
    """Build the uniform distribution on an interval.

    Parameters
    ----------
    low, high : float, default 0 and 1
        The smallest and the largest value.

    Returns
    -------
    Distribution

    Examples
    --------
    >>> dc.uniform(10, 20).mean
    15.0
    """
    return clustered([Cluster(low, high)])
