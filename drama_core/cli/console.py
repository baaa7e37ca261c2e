"""Keeps printing from failing where the console's encoding lacks a character, as a pipe's may on Windows."""

import codecs
import io
import sys

ERROR_HANDLER = "drama_plain_text"
PLAIN = str.maketrans({"−": "-", "–": "-", "±": "+/-", "“": '"', "”": '"', "∞": "inf", "…": "..."})


def tolerate_narrow_encodings() -> None:
    """Print a plain stand-in, or else an escape, for each character that cannot be encoded."""
    codecs.register_error(ERROR_HANDLER, _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=ERROR_HANDLER)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    plain = error.object[error.start : error.end].translate(PLAIN)
    return plain.encode("ascii", "backslashreplace").decode(), error.end
