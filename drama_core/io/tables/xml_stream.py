"""Parses XML piece by piece without building a tree, so that memory does not grow with the document."""

from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from drama_core._utils.progress import tick
from drama_core.io.tables.sheet import SizeBudget

PIECE_BYTES = 32_768
LONGEST_TAG = 1_000_000
MAX_DEPTH = 100
MAX_NAMES = 5000
FREE_TAGS, TAGS_PER_BYTE = 1_500_000, 30  # Excel writes about one tag for each two bytes of the file

Attributes = dict[str, str]


class _LocalNames(dict[str, str]):
    def __missing__(self, name: str) -> str:
        self[name] = name.rpartition(":")[2]
        return self[name]


class Listener:
    """Hears of each element by its name without a prefix. `text` gathers characters until it is cleared."""

    def __init__(self) -> None:
        self.text: list[str] = []

    def start(self, name: str, attributes: Attributes) -> None:
        pass

    def end(self, name: str) -> None:
        pass

    def read(self, stream: IO[bytes], tags: SizeBudget) -> None:
        for _ in self.pieces(stream, tags):
            pass

    def pieces(self, stream: IO[bytes], tags: SizeBudget) -> Iterator[None]:
        """Yields after each piece. Raises ValueError for XML that no spreadsheet program would write."""
        names: dict[str, str] = {}
        local = _LocalNames()
        depth = 0

        def start(name: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            self.start(local[name], attributes)

        def end(name: str) -> None:
            nonlocal depth
            depth -= 1
            self.end(local[name])

        parser = expat.ParserCreate(intern=names)
        parser.buffer_text = True
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = self.text.append
        parser.StartDoctypeDeclHandler = _refuse_doctype
        fed = 0
        while piece := stream.read(PIECE_BYTES):
            tick()
            tags.spend(piece.count(b"<"))
            parser.Parse(piece)
            fed += len(piece)
            # The parser keeps every open element, every distinct name and the whole of an unfinished tag.
            if depth > MAX_DEPTH or len(names) > MAX_NAMES or fed - parser.CurrentByteIndex > LONGEST_TAG:
                raise ValueError("The XML is too deep, too varied or has too long a tag.")
            if len(self.text) > 1:
                self.text[:] = ["".join(self.text)[:PIECE_BYTES]]
            yield
        parser.Parse(b"", True)
        yield


def _refuse_doctype(*declaration: object) -> None:
    raise ValueError("A document type can define entities that expand without limit.")
