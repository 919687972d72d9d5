"""The application that saves a set of values."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass

from forecourt_settings.settings import InvalidSettings, Settings


@dataclass
class UserConfig:
    """Saves all of `values` or none: `bootstrap.run(UserConfig, values={...}, site="de")`."""

    settings: Settings
    values: Mapping[str, object]
    site: str | None = None

    def launch(self) -> int:
        """Return 0, or 1 after saying on standard error which values were refused."""
        try:
            self.settings.save(self.values, self.site)
        except InvalidSettings as error:
            print(f"Nothing was saved.\n{error.description}", file=sys.stderr)
            return 1
        return 0
