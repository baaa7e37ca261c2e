"""A note that offers a choice between readings of a file."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from drama_core._utils.errors import Doubt

Answers = Mapping[str, Mapping[str, Any]]


class ReadingWarning(UserWarning):
    """A file was read, but another reading is plausible, or something in it needs a look.

    The message says what was done and, where there is a choice, which arguments settle it. To stop at such a
    file, use ``warnings.simplefilter("error", dc.ReadingWarning)``.

    Examples
    --------
    >>> import warnings
    >>> import drama_core as dc
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     demand = dc.read_demand(b"zip,date\\n02134,01/02/2025")
    >>> str(caught[0].message).endswith("pass dayfirst=False or dayfirst=True.")
    True
    """


class Question(Doubt):
    """`answers` maps each answer's label to the arguments of the reader that give it.

    `taken` is the label of the one in use, if any. `preview` has a few rows of `columns`.
    """

    answers: Answers
    taken: str | None
    columns: tuple[str, ...]
    preview: pd.DataFrame | None = None

    def with_arguments(self) -> str:
        """The question as a programmer needs it."""
        calls = [
            ", ".join(f"{name}={value!r}" for name, value in arguments.items())
            for arguments in self.answers.values()
        ]
        return f"{self} To settle it, pass {' or '.join(calls)}."


def warn_about(notes: Iterable[str]) -> None:
    """Give a public reader's caller a warning for each note that needs a look."""
    for note in notes:
        if isinstance(note, Doubt):
            text = note.with_arguments() if isinstance(note, Question) else str(note)
            warnings.warn(text, ReadingWarning, stacklevel=3)


def ask(text: str, answers: Answers, columns: Iterable[str] = (), first_taken: bool = True) -> Question:
    question = Question(text)
    question.answers = answers
    question.taken = next(iter(answers)) if first_taken else None
    question.columns = tuple(dict.fromkeys(columns))
    return question
