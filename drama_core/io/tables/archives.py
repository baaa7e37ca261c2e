"""Unpacks zip and gzip files in memory, within the limits on unpacked size."""

import gzip
import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import IO

from drama_core._utils.errors import InputError
from drama_core._utils.progress import need, tick
from drama_core.io.tables.sheet import MAX_FILES, MAX_LISTED, check_count, check_unpacked, refusing_damage

ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
PIECE_BYTES = 1_000_000


def open_zip(data: bytes, kind: str) -> zipfile.ZipFile:
    """Refuses an archive that would be too much work to unpack."""
    check_count(data.count(b"PK\x01\x02"), MAX_LISTED, "parts")
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    check_unpacked(sum(part.file_size for part in parts), len(data), kind)
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise ValueError("Other methods of compression cannot be unpacked a little at a time.")
    for part in parts:
        part.filename = part.filename.replace("\\", "/")  # as some Windows programs write them
    return archive


def zip_kind(data: bytes) -> str:
    """One of "xlsx", "xlsb", "ods" and "archive"."""
    check_count(data.count(b"PK\x01\x02"), MAX_LISTED, "parts")
    with refusing_damage("workbook or archive"):
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    if any(name.lower().endswith("workbook.xml") for name in names):
        return "xlsx"
    if any(name.lower().endswith("workbook.bin") for name in names):
        return "xlsb"
    if "[Content_Types].xml" in names:
        raise InputError("This Office file is not a workbook. Save the table as xlsx or CSV.")
    return "ods" if "content.xml" in names else "archive"


def is_archive(data: bytes) -> bool:
    return data.startswith(GZIP) or (data.startswith(ZIP) and zip_kind(data) == "archive")


class Unpacker:
    """All that comes out of one file counts against that file's size, at any depth."""

    def __init__(self, file_size: int) -> None:
        self._file_size = file_size
        self._unpacked = 0

    def members(self, data: bytes) -> list[tuple[str, bytes]]:
        """Each file's name and content. A gzipped file has no name."""
        with refusing_damage("archive"):
            return list(self._members(data, "", depth=0))

    def _members(self, data: bytes, name: str, depth: int) -> Iterator[tuple[str, bytes]]:
        if not is_archive(data):
            if data.startswith(ZIP):
                self._count(sum(part.file_size for part in open_zip(data, "workbook").infolist()))
            if data[257:262] == b"ustar":
                raise InputError("This is a tar archive. Unpack it, or pack the tables as a zip file.")
            yield name, data
        elif depth == 2:
            raise InputError("The archive holds archives within archives. Unpack it first.")
        elif data.startswith(GZIP):
            with gzip.open(io.BytesIO(data)) as packed:
                yield from self._members(self._read(packed), name, depth + 1)  # type: ignore[arg-type]
        else:
            archive = open_zip(data, "archive")
            parts = [part for part in archive.infolist() if _is_content(part)]
            check_count(len(parts), MAX_FILES, "files in it")
            for part in sorted(parts, key=lambda part: part.filename):
                with archive.open(part) as stream:
                    path = posixpath.join(name, part.filename[-100:])
                    yield from self._members(self._read(stream), path, depth + 1)

    def _read(self, stream: IO[bytes]) -> bytes:
        content = io.BytesIO()
        while piece := stream.read(PIECE_BYTES):
            self._count(len(piece))
            content.write(piece)
        return content.getvalue()

    def _count(self, size: int) -> None:
        tick()
        self._unpacked += size
        check_unpacked(self._unpacked, self._file_size, "archive")
        need("unpacked", 2 * self._unpacked)


def _is_content(part: zipfile.ZipInfo) -> bool:
    """Not a folder, nor what a Mac or Office leaves beside a file."""
    name = posixpath.basename(part.filename)
    return part.file_size > 0 and not name.startswith((".", "~$")) and "__MACOSX" not in part.filename
