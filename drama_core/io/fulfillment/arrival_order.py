"""The order in which a log's orders are played.

Many logs have dates but no times, and are sorted by place or customer within a day. That is not the order in
which the orders came, so those that share a timestamp are shuffled. Each row's position in the shuffle is a
hash of its time, place and quantity, so neither the file's order nor any later row can change it.
"""

import numpy as np
import pandas as pd
from pandas.util import hash_array, hash_pandas_object


def in_arrival_order(
    orders: pd.DataFrame, places: pd.DataFrame, since: pd.Timestamp | None = None
) -> pd.DataFrame:
    """Sort orders by date, and shuffle those that share one.

    Parameters
    ----------
    orders : DataFrame
        Rows of `Demand.orders`.
    places : DataFrame
        `Demand.table`, whose rows the column `location` counts.
    since : Timestamp, optional
        Where time is counted from. By default it is the first order.
    """
    if "date" not in orders:  # a saved scenario keeps only the order
        return orders
    dates = orders["date"]
    if dates.is_monotonic_increasing and dates.is_unique:
        return orders
    elapsed = (dates - (since or dates.min())).to_numpy().astype("timedelta64[ms]").astype(np.int64)
    # Not the places' numbers, which may follow the file's order.
    place_hashes = hash_pandas_object(places.filter(["zip", "lat", "lon"]).round(6), index=False).to_numpy()
    contents = {
        "elapsed": elapsed,
        "place": place_hashes[orders["location"].to_numpy()],
        "quantity": orders["quantity"].to_numpy(dtype=float),
    }
    row_hashes = hash_pandas_object(pd.DataFrame(contents), index=False)
    # Equal rows are numbered, or they would all come together.
    copy_numbers = row_hashes.groupby(row_hashes, sort=False).cumcount().to_numpy(dtype=np.uint64)
    positions = hash_array(row_hashes.to_numpy() + copy_numbers)
    return orders.take(np.lexsort((positions, elapsed)))
