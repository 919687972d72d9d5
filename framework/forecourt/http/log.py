"""An application's logger: text or JSON, with the request's id and without secrets."""

from __future__ import annotations

import json
import logging
import sys
from datetime import UTC, datetime
from typing import Any

from forecourt.config.secrets import Secrets
from forecourt.config.values import Config
from forecourt.di.manager import ObjectManager

LEVELS = ("debug", "info", "warning", "error")
FORMATS = ("text", "json")


def make_logger(config: Config, secrets: Secrets, objects: ObjectManager) -> logging.Logger:
    """Return a logger of the application's own, so that two applications share no handler."""

    def prepare(record: logging.LogRecord) -> bool:
        scope = objects._current.get()
        record.request_id = scope.request.id if scope and scope.request is not None else None
        # Done on the record, so that it holds for the handlers that it propagates to as well.
        record.msg, record.args = secrets.mask(record.getMessage()), None
        if record.exc_info:
            record.exc_text = secrets.mask(logging.Formatter().formatException(record.exc_info))
        return True

    logger = logging.Logger("forecourt", config["log.level"].upper())
    logger.addFilter(prepare)
    if config["log.propagate"]:
        logger.parent = logging.getLogger("forecourt")
    else:
        handler = _StandardError()
        handler.setFormatter(_Json() if config["log.format"] == "json" else _Text())
        logger.addHandler(handler)
    return logger


def printable(text: str) -> str:
    """Spell out line breaks and other control characters."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def entry(text: str) -> str:
    """Indent all lines but the first, so that no visitor's text can pass for a log entry."""
    return "\n    ".join(printable(line) for line in text.split("\n") if line)


def timestamp(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")


class _Text(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        request_id = getattr(record, "request_id", None)
        head = f"{timestamp(record.created)} {record.levelname} [{request_id or '-'}]"
        return entry(f"{head} {record.getMessage()}\n{record.exc_text or ''}")


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = {
            "time": timestamp(record.created),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            "request_id": getattr(record, "request_id", None),
            "report_id": getattr(record, "report_id", None),
            "trace": record.exc_text,
        }
        return json.dumps({name: value for name, value in fields.items() if value})


class _StandardError(logging.StreamHandler):  # type: ignore[type-arg]
    """Writes to whatever standard error is at the time: servers and test runners swap it."""

    def emit(self, record: logging.LogRecord) -> None:
        self.stream: Any = sys.stderr
        super().emit(record)
