r"""A scenario's currency or unit, and its own words for the stock and the requests.

Read `scenario.words`, which is the scenario's story with its source's own unit, such as km. Its words
are plain text, for tables, CSV files and a browser's `textContent`. For Markdown use `words.md`, and for
Plotly's labels and HTML use `words.html`. Each is the same story with its words escaped, so pass it, or
its `unit`, to whatever writes the text. `text.amount`, `plus_minus` and `titled` take any of these units.

>>> words = Story("$", "seat", "seats", "traveller", "travellers", "a flight")
>>> words.amount(362.79), words.amount(-4), Story("km").amount(12.3)
('$363', '−$4', '12.3 km')
>>> words.count_items(1), words.count_requests(2000), words.titled("Regret")
('1 seat', '2,000 travellers', 'Regret ($)')
>>> f"Your {words.stock_that('runs', 'run')} out", f"Your {Story().stock_that('runs', 'run')} out"
('Your seats run out', 'Your stock runs out')
>>> capital(f"{words.stock} left"), f"one {words.run_noun}"
('Seats left', 'one flight')
>>> words.retold("Requests come one by one, and a request never waits.")
'Travellers come one by one, and a traveller never waits.'
>>> print(f"CE loses **{words.md.amount(363)}** {words.md.run}")
CE loses **\$363** a flight
>>> Story(requests="<b>").html.requests
'&lt;b&gt;'
"""

import copy
import re
from collections.abc import Callable
from dataclasses import asdict, dataclass

from drama_core._utils import text
from drama_core._utils.errors import InputError

LONGEST_UNIT, LONGEST_WORD = 12, 24


@dataclass(frozen=True)
class Story:
    """The words in which a scenario is told.

    Parameters
    ----------
    unit : str
        A currency's sign, which goes before an amount, or any other unit, which follows it.
    item, items : str
        One unit of the stock, and several.
    request, requests : str
        One request, and several.
    run : str
        One run from the first request to the last, with its article.

    Examples
    --------
    >>> Story("€", "room", "rooms", "guest", "guests", "a night").amount(1250)
    '€1,250'
    """

    unit: str = ""
    item: str = "unit of stock"
    items: str = "units of stock"
    request: str = "request"
    requests: str = "requests"
    run: str = "a run"

    def __post_init__(self) -> None:
        for name, word in asdict(self).items():
            if not isinstance(word, str):
                raise InputError(f"The story's “{name}” is not text. Give a word.")
            word, longest = " ".join(word.split()), LONGEST_UNIT if name == "unit" else LONGEST_WORD
            if len(word) > longest:
                raise InputError(f"“{word[:40]}” is longer than {longest} characters. Shorten it.")
            if not word and name != "unit":
                raise InputError("One of the story's words is empty. Fill it in.")
            object.__setattr__(self, name, word)

    @property
    def md(self) -> "Story":
        """The same story, for Markdown."""
        return self.escaped(text.markdown)

    @property
    def html(self) -> "Story":
        """The same story, for Plotly's labels and the text of HTML elements."""
        return self.escaped(text.hover)

    def in_unit(self, unit: str) -> "Story":
        """Return the story with any unit that a caller of `plot` may name, however long."""
        other = copy.copy(self)
        vars(other)["unit"] = unit
        return other

    def escaped(self, escape: Callable[[str], str]) -> "Story":
        """Return the same story, with `escape` applied to each word."""
        escaped = copy.copy(self)  # not checked again, since escaping makes a word longer
        vars(escaped).update({name: escape(word) for name, word in vars(self).items()})
        return escaped

    @property
    def stock(self) -> str:
        """All of it: "seats", or "stock"."""
        return "stock" if self.items == Story.items else self.items

    @property
    def run_noun(self) -> str:
        """`run` without its article."""
        return re.sub(r"^(an?|per|each|one) ", "", self.run)

    def stock_that(self, singular: str, plural: str) -> str:
        """Return the stock with the verb that agrees: "seats run", or "stock runs"."""
        return f"{self.stock} {singular if self.items == Story.items else plural}"

    def retold(self, ours: str) -> str:
        """Return a fixed text of our own, with this story's word for the requests."""

        def swapped(found: re.Match[str]) -> str:
            word = self.requests if found["plural"] else self.request
            article = f"{found['a']}{'n' * (word[0].lower() in 'aeio')} " if found["a"] else ""
            return article + (capital(word) if found["r"] == "R" else word)

        return re.sub(r"\b(?:(?P<a>[Aa]) )?(?P<r>[Rr])equest(?P<plural>s)?\b", swapped, ours)

    def amount(self, value: float) -> str:
        """Return a value or a regret with its unit."""
        return text.amount(value, self.unit)

    def count_items(self, number: float) -> str:
        """Return so much stock, as in "150 seats"."""
        return f"{number:,.0f} {self.item if number == 1 else self.items}"

    def count_requests(self, number: float) -> str:
        """Return so many requests, as in "300 travellers"."""
        return f"{number:,.0f} {self.request if number == 1 else self.requests}"

    def titled(self, title: str) -> str:
        """Return the title of an axis or column of amounts."""
        return text.titled(title, self.unit)


NEUTRAL = Story()
ORDERS = Story(request="order", requests="orders")


def capital(words: str) -> str:
    """Unlike `str.capitalize`, it leaves "VIP seats" as they are."""
    return words[:1].upper() + words[1:]
