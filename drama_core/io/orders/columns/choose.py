"""The roles that a column of orders can have, and filling each that the user left open."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from drama_core._utils.errors import InputError
from drama_core.io.orders.columns import amounts, dates, labels, values
from drama_core.io.orders.columns.guess import Guess
from drama_core.io.orders.options import Options
from drama_core.io.places.choice import PLACE_LABELS, PlaceChooser
from drama_core.io.tables.table import Table


class OrderRole(NamedTuple):
    """`find` lists the plausible columns, the likeliest first, with None for using no column.

    A public role is an argument of `read_demand`, from which the command and saved files learn of it, and has
    a box in the app. A role that is `logged` becomes a column of labels in `Demand.lines`.
    """

    label: str
    find: Callable[[Guess], Sequence[str | None]]
    meaning: str
    without: str = "No column"
    public: bool = True
    logged: bool = False


# In the order in which they take their columns, after the place.
ROLES = {
    "date": OrderRole("Date", dates.order_dates, "the date"),
    "order": OrderRole("Order number", labels.order_numbers, "the order number", logged=True),
    "weight": OrderRole("Quantity", amounts.demands, "the demand", without="One order a row"),
    "category": OrderRole("Category", labels.categories, "the category", logged=True),
    "product": OrderRole("Product", labels.products, "the product", logged=True),
    "money": OrderRole("Amount paid", amounts.money, "the amount paid", public=False),
    "figure": OrderRole("Other figure", amounts.figures, "another figure", public=False),
}
LABELS = PLACE_LABELS | {name: role.label for name, role in ROLES.items() if role.public}
LABELS["value"] = "Plain value"


def choose_columns(table: Table, options: Options) -> Guess:
    guess = Guess(table, options)
    places = PlaceChooser(guess, options.country)
    if "value" in guess.roles and places.is_chosen:
        raise InputError("Both a value column and a place column were chosen. Choose one or the other.")
    ways = [] if "value" in guess.roles else places.weigh()
    if not ways:
        values.refuse_without_place(guess)
    if not ways or (not places.is_chosen and values.values_win(guess, ways[0])):
        values.choose_values(guess)
        return guess
    guess.readings = places.take(ways)
    for name, role in ROLES.items():
        plausible = role.find(guess) if guess.is_open(name) else []
        if role.public:
            guess.choose(name, role.meaning, plausible, role.without)
        elif plausible and plausible[0]:
            guess.roles[name] = plausible[0]
    if "weight" not in guess.roles:
        guess.notes.append("No column is taken as demand, so each row counts as one order.")
    guess.statuses, guess.kinds = labels.status_columns(guess), labels.kind_columns(guess)
    return guess
