"""What a policy may know of a problem, whatever its family."""

from typing import Any, ClassVar, Self, cast

import numpy as np
from numpy.typing import NDArray


class BaseSetting:
    """The data that all families share. Each family's `Setting` adds its own.

    Attributes
    ----------
    horizon : int
        The number of periods.
    forecast : problem or None
        What policies plan for, if not this problem.
    must_serve : bool
        Whether no request may be rejected while it fits.
    must_fill : bool
        Whether all of the stock must be used.
    """

    family: ClassVar[str]
    horizon: int
    forecast: "BaseSetting | None" = None
    must_serve = False
    must_fill = False

    @property
    def first_stock(self) -> NDArray[Any]:
        """The stock before the first request, with an entry for each resource."""
        raise NotImplementedError

    def as_forecast(self) -> Self:
        """Return the problem as a policy knows it: its forecast if it has one, and else itself."""
        return cast(Self, self.forecast or self)

    def periods_left(self, t: Any) -> Any:
        """Return the periods left in period `t`, counted from 0, that one included. It is at least 1."""
        return np.maximum(self.horizon - t, 1)
