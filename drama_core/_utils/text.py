"""Formats numbers, and keeps users' text as text in Markdown, figures and spreadsheets."""

import html
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from drama_core._utils.arrays import Floats

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Markdown finds links and emoji even in escaped text; an invisible word joiner stops that.
_LINK_OR_EMOJI = re.compile(r"(:(?=[\w/+-])|@|www(?=\.))", re.IGNORECASE)
_CURRENCY_CODE = re.compile(r"[A-Z]{3}|kr|zł|Kč")  # money that is written after its amount
_POWER = r"\^(\d+(?:\.\d+)?(?:e-\d+)?)"
_FACTOR = rf"(?:√\(T log T\)|√T|\bT{_POWER}|\blog(?:²|{_POWER})? T\b)"
_RATE = re.compile(rf"{_FACTOR}(?: {_FACTOR})?")


def markdown(text: object) -> str:
    return _PUNCTUATION.sub(r"\\\1", _LINK_OR_EMOJI.sub("\\1\u2060", " ".join(str(text).split())))


def without_markdown(sentence: str) -> str:
    """The words of one of our sentences, with the work of `markdown` and `typeset` undone."""

    def plain(found: re.Match[str]) -> str:
        formula = (found["formula"] or "").replace(r"\sqrt{T \log T}", "√(T log T)").replace(r"\sqrt", "√")
        return found["escaped"] or re.sub(r"[\\{}]", "", formula)

    return " ".join(re.sub(r"\\(?P<escaped>.)|\$(?P<formula>[^$]+)\$|[*\u2060]", plain, sentence).split())


def hover(text: object) -> str:
    """For Plotly, which reads a subset of HTML and fills in %{...}."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


def csv_bytes(table: pd.DataFrame) -> bytes:
    """A CSV file in which no text cell can run as a formula."""
    safe = table.copy()
    for position, dtype in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(position, safe.iloc[:, position].astype(object).map(_not_a_formula))
    safe.columns = [_not_a_formula(name) for name in safe.columns]
    return safe.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def _not_a_formula(cell: Any) -> Any:
    risky = isinstance(cell, str) and (
        cell.lstrip().startswith(("=", "+", "-", "@")) or cell[:1] in ("\t", "\r")
    )
    return f"'{cell}" if risky else cell


def amount(value: float, unit: str = "") -> str:
    """Three significant figures, or the whole number when that has more.

    Money has its cents only below 20. No size counts as zero: only the caller knows its own rounding error.
    """
    if not math.isfinite(value):
        return "–"
    digits = f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"
    if 1e-6 <= abs(value) < 1e-4:
        digits = f"{Decimal(digits):f}"
    elif "e" in digits:
        digits, power = digits.split("e")
        digits += _times_ten_to(int(power))
    if is_money(unit) and abs(value) >= 0.1:
        digits = f"{value:,.{0 if abs(value) >= 20 else 2}f}".removesuffix(".00")
    return with_unit(digits if value else "0", unit)


def is_money(unit: str) -> bool:
    return is_currency(unit) or bool(_CURRENCY_CODE.fullmatch(unit))


def is_currency(unit: str) -> bool:
    """Whether it goes before a number, as $ and R$ do. It may have been escaped."""
    sign = html.unescape(unit).replace("\\", "")
    return 0 < len(sign) <= 3 and unicodedata.category(sign[-1]) == "Sc"


def with_unit(digits: str, unit: str) -> str:
    if is_currency(unit):
        return f"−{unit}{digits[1:]}" if digits.startswith(("-", "−")) else f"{unit}{digits}"
    return f"{digits} {unit}".strip()


def _times_ten_to(power: int) -> str:
    return " × 10" + str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def plus_minus(mean: float, margin: float, unit: str = "") -> str:
    """Both numbers to the margin's second significant figure."""
    if not (math.isfinite(mean) and math.isfinite(margin)):
        return f"{amount(mean, unit)} (margin unknown)"
    if margin <= 1e-12 * abs(mean):
        # Paths that were not drawn may still differ.
        return f"{amount(mean, unit)} (no spread in the sample)"
    size = max(abs(mean), margin)
    power = math.floor(math.log10(size)) if size < 1e-4 else 0
    mean /= 10.0**power
    margin /= 10.0**power
    places = max(0, 1 - math.floor(math.log10(margin)))
    both = f"{mean:z,.{places}f} ± {margin:,.{places}f}"
    return with_unit(f"({both}){_times_ten_to(power)}" if power else both, unit)


def percent(share: float) -> str:
    """Never rounds some to none, or most to all."""
    if 1e-12 < share <= 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 - 1e-12 else f"{round(100 * share, 9):z.0f}%"


def significant(values: ArrayLike, figures: int) -> Floats:
    """Rounded to that many figures of the largest, whatever the unit."""
    numbers = np.asarray(values, dtype=float)
    largest = np.abs(numbers[np.isfinite(numbers)]).max(initial=0.0)
    return numbers.round(figures - 1 - math.floor(math.log10(largest))) if largest else numbers


def typeset(sentence: str, words: Callable[[str], str] = str) -> str:
    """Markdown in which each rate of growth is a formula. `words` is applied to the text between them."""
    parts, position = [], 0
    for rate in _RATE.finditer(sentence):
        before = sentence[position : rate.start()]
        parts += [_keeping_spaces(words, before), f"${_latex(rate[0])}$"]
        position = rate.end()
    return "".join([*parts, _keeping_spaces(words, sentence[position:])])


def _keeping_spaces(change: Callable[[str], str], text: str) -> str:
    core = text.strip()
    return text.replace(core, change(core), 1) if core else text


def _latex(rate: str) -> str:
    rooted = rate.replace("√(T log T)", r"\sqrt{T log T}").replace("√T", r"\sqrt{T}")
    return re.sub(_POWER, r"^{\1}", rooted.replace("²", "^2")).replace("log", r"\log")


def typeset_label(text: str) -> str:
    """Our own text for a figure, with exponents raised and T in italics."""
    return re.sub(r"\bT\b", "<i>T</i>", re.sub(_POWER, r"<sup>\1</sup>", text))


def count(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def listing(words: Sequence[str]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 2 else words)


def titled(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title
