"""Which of several sheets or files hold the demand. Files with the same columns are joined."""

from dataclasses import dataclass
from itertools import groupby

from drama_core._utils.errors import Doubt, InputError
from drama_core.io.orders.columns.choose import choose_columns
from drama_core.io.orders.columns.guess import KEYWORDS, Guess
from drama_core.io.orders.options import Options
from drama_core.io.places.headings import PLACE_WORDS
from drama_core.io.questions import ask
from drama_core.io.roles import quoted
from drama_core.io.tables.cells import mentions, words
from drama_core.io.tables.formats import pick_sheets
from drama_core.io.tables.layout import Layout, find_header_by_words, find_layout
from drama_core.io.tables.sheet import Row, Sheet
from drama_core.io.tables.table import Table

MOST_NAMED = 5
_NO_ROWS = "The file has headings but no rows", "The file has no rows"


@dataclass
class _Candidate:
    """`guess` is None, and `refusal` says why, if the sheet cannot be read as demand."""

    sheet: Sheet
    table: Table | None = None
    guess: Guess | None = None
    refusal: str = ""
    has_orders: bool = False

    @property
    def label(self) -> str:
        return self.sheet.file or self.sheet.name

    @property
    def has_places(self) -> bool:
        return self.guess is not None and "value" not in self.guess.roles

    @property
    def rank(self) -> tuple[bool, ...]:
        """What is in view first, then places before plain values, and an order log before other tables."""
        if self.table is None or self.guess is None:
            return (False,)
        is_long = len(next(iter(self.table.sample.values()))) > 1
        is_in_view = not self.sheet.hidden and (self.has_places or is_long)
        return True, is_in_view, self.has_places, is_long, self.has_orders

    def is_like(self, other: "_Candidate") -> bool:
        return self.table is not None and other.table is not None and self.table.has_columns_of(other.table)


def order_table(sheet: Sheet, max_rows: int | None = None) -> Table:
    return Table(sheet, KEYWORDS, max_rows, _layout)


def _layout(head: list[Row], keywords: str) -> Layout:
    """A list of cities or addresses may have no number to show where its rows start."""
    try:
        return find_layout(head, keywords)
    except InputError:
        if len(head) > 1:
            layout = find_header_by_words(head, PLACE_WORDS)
            if layout.first_row <= head[-1][0] and any(mentions(words(n), PLACE_WORDS) for n in layout.names):
                return layout
        raise


def choose_table(sheets: list[Sheet], options: Options, must_join: bool) -> Guess:
    """The table to read, with its columns chosen. With `must_join`, every file has to be part of it."""
    candidates: list[_Candidate] = []
    for sheet in pick_sheets(sheets, options.sheet):
        candidates.append(_candidate(sheet, options, candidates))
    best = max(candidates, key=lambda each: each.rank)
    if best.guess is None:
        worst = max(candidates, key=lambda each: each.has_orders)
        raise InputError(f"“{worst.label}”: {worst.refusal}" if worst.sheet.file else worst.refusal)
    parts = _parts(best, candidates, options, must_join)
    guess = best.guess
    if len(parts) > 1:
        first, *others = (part.table for part in parts if part.table is not None)
        first.join(others)
        guess = choose_columns(first, options)
        names = [part.label if must_join else part.sheet.name for part in parts]
        more = " and others" if len(parts) > MOST_NAMED else ""
        guess.notes.insert(
            0,
            f"Joined {len(parts)} tables with the same columns: {quoted(names[:MOST_NAMED])}{more}. "
            "Row numbers run on from one to the next.",
        )
    elif len(sheets) > 1:
        guess.notes.insert(0, f"Read the sheet “{best.sheet.name or best.label}”, one of {len(sheets)}.")
    if options.sheet is None:
        unused = [each for each in candidates if not each.sheet.hidden and all(each is not p for p in parts)]
        guess.notes += _doubts(best, unused)
    return guess


def _candidate(sheet: Sheet, options: Options, earlier: list[_Candidate]) -> _Candidate:
    candidate = _Candidate(sheet)
    try:
        candidate.table = table = order_table(sheet, options.max_rows)
        candidate.has_orders = Guess(table, Options()).is_order_export
        # A file like one already understood will be joined to it, and needs no guess of its own.
        if not any(
            each.guess and each.sheet.file != sheet.file and each.is_like(candidate) for each in earlier
        ):
            candidate.guess = choose_columns(table, options)
    except InputError as error:
        is_too_long = str(error).startswith("The table has more than")
        if is_too_long and sheet.file:
            raise
        candidate.refusal = " ".join([str(error), *sheet.warnings])
    return candidate


def _parts(
    best: _Candidate, candidates: list[_Candidate], options: Options, must_join: bool
) -> list[_Candidate]:
    """The sheets asked for, or else each file's first sheet with the columns of the best."""
    parts = []
    is_listed = isinstance(options.sheet, list | tuple)
    groups = groupby(candidates, key=lambda each: id(each) if is_listed else each.sheet.file)
    for group in (list(each) for _, each in groups):
        alike = [each for each in group if each.is_like(best)]
        parts += [best] if any(each is best for each in alike) else alike[:1]
        odd = group[0]
        if not alike and (must_join or is_listed) and not odd.refusal.startswith(_NO_ROWS):
            raise InputError(_mismatch(odd, best))
    return parts


def _mismatch(odd: _Candidate, best: _Candidate) -> str:
    if odd.table is None or best.table is None:
        return f"“{odd.label}”: {odd.refusal}"
    names = sorted(set(odd.table.all_names) ^ set(best.table.all_names))
    return (
        f"“{odd.label}” and “{best.label}” cannot be joined, since only one of them has "
        f"{quoted(names[:MOST_NAMED])}. Give them the same columns, or read one at a time."
    )


def _doubts(best: _Candidate, unused: list[_Candidate]) -> list[Doubt]:
    name = best.sheet.name
    doubts: list[Doubt] = []
    only = {f"Only “{name}”": {"sheet": name}}
    if twins := [each.sheet.name for each in unused if each.is_like(best)]:
        names = list(dict.fromkeys([name, *twins]))
        doubts.append(
            ask(
                f"Only “{name}” was read, but the same columns are in {quoted(names[1:][:MOST_NAMED])}.",
                {**only, "Join them": {"sheet": tuple(names)}},
            )
        )
    others = [each for each in unused if not each.is_like(best) and each.sheet.name]
    if rivals := [each.sheet.name for each in others if each.has_places and each.rank >= best.rank]:
        doubts.append(
            ask(
                f"“{name}” was read, but there are places in {quoted(rivals[:MOST_NAMED])} too.",
                only | {f"“{rival}”": {"sheet": rival} for rival in rivals[:MOST_NAMED]},
            )
        )
    if not best.has_orders and (logs := [each for each in others if each.has_orders and not each.has_places]):
        doubts.append(
            Doubt(
                f"The sheet “{logs[0].sheet.name}” looks like the orders, but it was not used, since it has "
                f"no place of its own. The demand shown is from “{name}”. To use the orders, give each "
                "its ZIP code or coordinates."
            )
        )
    return doubts
