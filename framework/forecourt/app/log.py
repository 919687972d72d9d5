"""An application's logger."""

from __future__ import annotations

import logging
import sys
from typing import Any

from forecourt.config.values import Config


def make_logger(config: Config) -> logging.Logger:
    """Return a logger of the application's own, so that two applications share no handler."""
    logger = logging.Logger(
        "forecourt", logging.getLevelNamesMapping()[config["log.level"].upper()]
    )
    if config["log.propagate"]:
        logger.parent = logging.getLogger("forecourt")
    else:
        handler = _StandardError()
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        logger.addHandler(handler)
    return logger


class _StandardError(logging.StreamHandler):  # type: ignore[type-arg]
    """Writes to whatever standard error is at the time: servers and test runners swap it."""

    def emit(self, record: logging.LogRecord) -> None:
        self.stream: Any = sys.stderr
        super().emit(record)
