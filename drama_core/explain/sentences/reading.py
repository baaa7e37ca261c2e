"""Sums up how a file was read."""

from drama_core._utils.errors import Doubt
from drama_core.io.fulfillment.demand import Demand


def headline(demand: Demand) -> str:
    """The one line about the reading that is always in view."""
    if demand.ledger.empty:
        return demand.notes[0]
    left_out = demand.ledger["outcome"].str.startswith("Left out")
    used, skipped = demand.ledger[~left_out], demand.ledger[left_out]
    return (
        f"Used {used['rows'].sum():,} rows with {used['units'].sum():,.0f} units, and left out "
        f"{skipped['rows'].sum():,}. Check the columns and notes under “How the data was read”, below."
    )


def needs_attention(demand: Demand) -> list[str]:
    return [note for note in demand.notes if isinstance(note, Doubt)]
