"""Says in a few lines what a traceback would take a page for."""

from __future__ import annotations

import sysconfig
import traceback

from forecourt.config.project import CORE


def cause_of(error: BaseException) -> str:
    message = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {message}".removesuffix(": ")


def places_of(error: BaseException) -> list[str]:
    """Return the last lines of the user's own code that the error passed through."""
    if isinstance(error, SyntaxError):
        return [f"{error.filename}, line {error.lineno}: {(error.text or '').strip()}"]
    libraries = ("<frozen", f"{CORE}/", sysconfig.get_path("stdlib"), sysconfig.get_path("purelib"))
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not frame.filename.startswith(libraries)]
    return [f"{f.filename}, line {f.lineno}: {f.line}".removesuffix(": ") for f in own[-3:]]
