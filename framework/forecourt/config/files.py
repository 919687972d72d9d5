"""Reads text files as editors really save them."""

from __future__ import annotations

import codecs
import tomllib
from pathlib import Path
from typing import Any

from forecourt.config.problems import ConfigurationError, Origin, Problem

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, label: str | None = None) -> str:
    """Return a file's text, whatever its Unicode encoding, byte-order mark and line ends.

    Raises a ConfigurationError that calls the file `label` if it cannot be read. A legacy code
    page is refused: its bytes do not say which one it is, and a guess would corrupt the text.
    """
    label = label or str(path)
    try:
        data = path.read_bytes()
    except OSError as error:
        cause = f"The file cannot be read: {error.strerror}."
        raise _refusal(
            label, cause, "Check that it exists and that this user may read it."
        ) from None
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = (
            f"The file's encoding cannot be told: byte 0x{data[error.start]:02x} on line {line} "
            f"is not {encoding.removesuffix('-sig').upper()}."
        )
        raise _refusal(label, cause, "Save the file as UTF-8.") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: Path, label: str | None = None) -> dict[str, Any]:
    """Return a TOML file's data. Reads like `read_text`, and raises like it."""
    try:
        return tomllib.loads(read_text(path, label))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        fix = 'Correct the syntax there. Text, and a key with "." or ":" in it, need "quotes".'
        raise _refusal(label or str(path), f"The file is not valid TOML: {error}.", fix) from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that goes with each ASCII character.
    head = data[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 > len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _refusal(label: str, cause: str, fix: str) -> ConfigurationError:
    return ConfigurationError([Problem("error", Origin(label), cause, fix)])
