"""How a list shows a value."""

from __future__ import annotations

from datetime import UTC, date, datetime
from decimal import Decimal
from enum import Enum
from typing import Any

from markupsafe import Markup

# SQLAlchemy pads to this many places what SQLite holds in a column that declares no scale.
_PADDED = -10


def cell_text(value: Any) -> Any:
    if isinstance(value, Enum):
        return value.value if isinstance(value.value, str) else value.name
    if isinstance(value, datetime):
        moment = value.astimezone(UTC) if value.tzinfo else value
        html = Markup('<time datetime="{}">{} {:%b %Y, %H:%M} UTC</time>')
        return html.format(value.isoformat(timespec="seconds"), moment.day, moment)
    if isinstance(value, date):
        return f"{value.day} {value:%b %Y}"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, Decimal):
        return f"{value.normalize() if value.as_tuple().exponent == _PADDED else value:f}"
    if isinstance(value, (list, tuple)):
        return Markup(", ").join(map(cell_text, value))
    if isinstance(value, (set, frozenset)):
        return Markup(", ").join(sorted(map(cell_text, value)))
    return "" if value is None else value
