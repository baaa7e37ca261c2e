"""Which encoding turns a file's bytes into text."""

import chardet

# What spreadsheets save. Given all that chardet knows, it takes a file with few accents for Big5.
_ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *(f"cp{page}" for page in (*range(1250, 1258), 866, 874, 932, 949)),
    *("koi8-r", "gb18030", "euc-jp"),
)


def detect_encoding(data: bytes) -> str | None:
    """None for what is not text."""
    text = data.replace(b"\x1f", b" ")  # exports put this control byte before a number to keep its zeros
    found = chardet.detect(text, max_bytes=len(text) + 1, include_encodings=_ENCODINGS, compat_names=False)
    return found["encoding"]
