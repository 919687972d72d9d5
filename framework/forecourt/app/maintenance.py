"""Maintenance mode."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence

from forecourt.config.project import Project
from forecourt.http.proxies import Networks


class Maintenance:
    """The switch, kept in var/maintenance.json. Each worker reads it twice a second at most."""

    def __init__(self, project: Project) -> None:
        self._file = project.var / "maintenance.json"

    def allowed(self) -> Sequence[str] | None:
        """Return the addresses that may pass while maintenance is on, or None while it is off."""
        try:
            allowed = [str(entry) for entry in json.loads(self._file.read_bytes())["allow"]]
            Networks(allowed)
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError, LookupError, TypeError):
            return ()  # Whatever is in the file, that it is there means "on".
        return allowed

    def turn_on(self, allow: Sequence[str] = ()) -> None:
        """Stop all but `allow`. Raises ValueError for what is not an address or a CIDR range."""
        Networks(allow)
        self._file.parent.mkdir(parents=True, exist_ok=True)
        draft = self._file.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps({"allow": list(allow)}))
        draft.replace(self._file)

    def turn_off(self) -> None:
        """Let everyone in again."""
        self._file.unlink(missing_ok=True)
