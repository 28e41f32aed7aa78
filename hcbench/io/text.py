"""Bytes to lines: the one place that handles compression, encodings and line endings."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from hcbench.io import errors
from hcbench.io.errors import StrPath, problem

Line = tuple[int, str]  # number from 1, text without its ending

_PACKED: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_MARKS = (  # UTF-32 first: its mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BLOCK = 2**21
_DENSE = 50  # text that unpacks to this many times its size is measured before it is read on
_UNDECODED = re.compile("[\udc80-\udcff]")


@contextmanager
def open_bytes(path: StrPath) -> Iterator[BinaryIO]:
    """Open a file, unpacking gzip, bzip2 or xz by its content and not by its name."""
    file = Path(path)
    if file.is_dir():
        raise problem(path, "this is a folder, not a file")
    if file.stat().st_size > errors.MAX_BYTES:
        raise problem(path, f"the file is larger than the limit of {errors.MAX_BYTES:,} bytes")
    if not file.is_file():
        raise problem(path, "a pipe or device cannot be read; save it as a file first")
    with file.open("rb") as raw:
        start = raw.peek(10)
        unpack = next((f for magic, f in _PACKED.items() if re.match(magic, start)), None)
        if unpack is None:
            yield raw
            return
        try:
            with unpack(raw) as stream:
                yield stream
        except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
            raise problem(path, f"the compressed file is cut short or damaged ({error})") from None


def read_lines(path: StrPath, notes: list[str], encoding: str | None = None) -> Generator[Line, None, None]:
    """Yield the lines of a text file, however it was saved.

    A byte-order mark outranks `encoding`. With neither, what is not UTF-8 is read as
    Windows-1252, and `notes` is told of that guess.
    """
    with open_bytes(path) as stream:
        declared = _marked_encoding(stream.read(512)) or encoding
        stream.seek(0)
        try:
            text = io.TextIOWrapper(stream, declared or "utf-8", errors="surrogateescape")
        except LookupError:
            raise ValueError(f"encoding {encoding!r} is not known; try 'cp1252'") from None
        number, total, n_blank, has_guessed = 0, 0, 0, False
        checkpoint = _BLOCK
        try:
            while line := text.readline(errors.MAX_LINE + 1):
                number += 1
                total += len(line)
                if len(line) > errors.MAX_LINE or total > errors.MAX_BYTES:
                    limits = f"{errors.MAX_LINE:,} characters a line, {errors.MAX_BYTES:,} a file"
                    raise problem(path, f"too long; the limits are {limits}", number)
                if total > checkpoint:
                    checkpoint += _BLOCK
                    if total > _DENSE * packed_position(stream):
                        _measure_unpacked(path)
                        checkpoint = errors.MAX_BYTES
                if len(line) > errors.MAX_COLUMNS:
                    errors.check_size(path, 0, line.count("\t"))
                n_blank = n_blank + 1 if line.isspace() else 0
                if n_blank > errors.MAX_BLANK_LINES:
                    raise problem(
                        path, f"more blank lines than the limit of {errors.MAX_BLANK_LINES:,}", number
                    )
                if "\0" in line:
                    raise problem(path, "binary data where text was expected", number)
                if not line.isascii():
                    if _UNDECODED.search(line):
                        if declared and encoding:
                            raise problem(path, f"this is not valid {declared}", number)
                        line = _as_windows_1252(line)
                        if not has_guessed:
                            notes.append(_guess_note(number, line))
                        has_guessed = True
                    line = line.lstrip("\ufeff")  # also mid-file, where files were concatenated
                yield number, line.rstrip("\n\x1a")
        except UnicodeError:
            raise problem(path, f"this is not valid {declared}", number + 1) from None
        finally:
            text.detach()


def packed_position(stream: BinaryIO) -> int:
    """How much of the file on disk has been read."""
    return os.lseek(stream.fileno(), 0, os.SEEK_CUR)


def check_unpacked(path: StrPath, n_bytes: int, n_packed: int) -> None:
    """Refuse a file of which `n_packed` bytes unpack to `n_bytes`, if no table would."""
    if n_bytes > errors.MAX_BYTES:
        raise problem(path, f"unpacked, the file is larger than the limit of {errors.MAX_BYTES:,} bytes")
    if n_bytes > max(errors.MAX_TEXT, errors.MAX_PACKING * n_packed):
        cause = f"it unpacks to over {n_bytes:,} bytes, and the limit is {errors.MAX_PACKING} times its size"
        raise problem(path, f"{cause}; if it is sound, unpack it first")


def _measure_unpacked(path: StrPath) -> None:
    n_lines = 0
    with open_bytes(path) as stream:
        while block := stream.read(_BLOCK):
            check_unpacked(path, stream.tell(), packed_position(stream))
            n_lines += block.count(b"\n")
            errors.check_size(path, n_lines, 0)


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark shows as a zero in every other byte.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _as_windows_1252(line: str) -> str:
    """Decode the bytes that were not UTF-8, so that one stray byte does not garble its line."""
    return _UNDECODED.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), line)


def _guess_note(number: int, line: str) -> str:
    word = next((w for w in re.split(r"[\t,; ]", line) if not w.isascii()), "")
    return (
        f"line {number} is not UTF-8, so Windows-1252 was assumed, giving {errors.shown(word)}; "
        "if that is wrong, set the option 'encoding'"
    )
