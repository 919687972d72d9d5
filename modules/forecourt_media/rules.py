"""What may be stored: paths, types and sizes."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from types import MappingProxyType
from typing import IO

from werkzeug.exceptions import BadRequest

from forecourt import Config

MAX_PATH = 200
STOCK_TYPES = MappingProxyType(
    {
        "avif": "image/avif",
        "gif": "image/gif",
        "jpeg": "image/jpeg",
        "jpg": "image/jpeg",
        "mp4": "video/mp4",
        "pdf": "application/pdf",
        "png": "image/png",
        "webm": "video/webm",
        "webp": "image/webp",
    }
)
# One dot only: no file can be another's folder, and no server finds a ".php" inside a name.
_PATH = re.compile(r"(?:[\w-]+/)*[\w-]+\.[A-Za-z0-9]+", re.ASCII)
_SIGNATURES = {
    "application/pdf": rb"%PDF-",
    "image/avif": rb"....ftyp",
    "image/gif": rb"GIF8[79]a",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/webp": rb"RIFF....WEBP",
    "video/mp4": rb"....ftyp",
    "video/webm": rb"\x1a\x45\xdf\xa3",
}


class MediaError(BadRequest):
    """A file is refused. Its `description` is fit to show; left uncaught, it is a 400."""

    description: str


def is_path(path: str) -> bool:
    return len(path) <= MAX_PATH and _PATH.fullmatch(path) is not None


def safe_name(filename: str) -> tuple[str, str]:
    """Return a stem and an extension that a path can have, for a name that a person has given."""
    name = re.split(r"[/\\]", filename.strip())[-1]
    stem, dot, extension = name.rpartition(".")
    if not dot:
        raise MediaError(f"{name[:80]!r} has no extension to tell its type by. Rename the file.")
    letters = (c for c in unicodedata.normalize("NFKD", stem) if not unicodedata.combining(c))
    stem = re.sub(r"[^a-z0-9_]+", "-", "".join(letters).casefold())
    return stem[:80].strip("-") or "file", extension.lower()


class Rules:
    def __init__(self, config: Config) -> None:
        types = {**STOCK_TYPES, **config["media.types"]}
        self.types: Mapping[str, str] = {name: kind for name, kind in types.items() if kind}
        self.max_size: int = config["media.max_size"]

    def type_of(self, path: str) -> str | None:
        return self.types.get(path.rpartition(".")[2].lower())

    def accept(self, path: str, source: bytes | IO[bytes]) -> tuple[str, bytes]:
        """Return the content type and the bytes of a file that may be stored at `path`."""
        content_type = self.type_of(path)
        if content_type is None:
            raise MediaError(
                f"{path[-80:]!r} is not of an allowed type. "
                f"Use one of: {', '.join(sorted(self.types))}."
            )
        if not is_path(path):
            raise MediaError(
                f"{path[:MAX_PATH]!r} cannot be a file's path. Use up to {MAX_PATH} letters from "
                'a to z, digits, "-" and "_", with "/" after a folder and one dot: "shop/mug.png".'
            )
        data = source if isinstance(source, bytes) else self._read(source)
        if not data:
            raise MediaError("The file is empty. Choose another.")
        if len(data) > self.max_size:
            raise MediaError(f"The file has more than {self.max_size:,} bytes. Make it smaller.")
        if not re.match(_SIGNATURES.get(content_type, b""), data, re.DOTALL):
            raise MediaError(
                f"The file's name says {content_type}, but its content is something else. "
                "Save it in that format, or give it the extension of the format that it has."
            )
        return content_type, data

    def _read(self, stream: IO[bytes]) -> bytes:
        data = bytearray()
        while len(data) <= self.max_size and (part := stream.read(self.max_size + 1 - len(data))):
            data += part
        return bytes(data)
