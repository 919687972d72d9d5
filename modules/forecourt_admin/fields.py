"""Mends what WTForms' fields would show wrongly, or read in a form that cannot be stored."""

from __future__ import annotations

from datetime import UTC, datetime, time
from decimal import Decimal
from typing import Any

from wtforms import (
    DateTimeLocalField,
    DecimalField,
    FileField,
    MultipleFileField,
    PasswordField,
    StringField,
    TextAreaField,
)

from forecourt import Request


def prepare(field: Any) -> None:
    """Make a field show its stored value in full, so that saving it untouched changes nothing."""
    stored = field.object_data
    if isinstance(field, DateTimeLocalField):
        _use_utc(field)
    elif isinstance(field, DecimalField) and isinstance(stored, (Decimal, float)):
        exponent = Decimal(str(stored)).normalize().as_tuple().exponent
        if field.places is not None and isinstance(exponent, int):
            field.places = max(field.places, -exponent)


def tidy(field: Any, request: Request) -> None:
    """Clean up what was sent for a field."""
    value = field.data
    if isinstance(field, FileField):
        # A file field that is left empty is sent all the same, with no name.
        files = field.raw_data = [f for f in request.files.getlist(field.name) if f.filename]
        field.data = files if isinstance(field, MultipleFileField) else next(iter(files), None)
    elif isinstance(field, TextAreaField) and value:
        field.data = value.replace("\r\n", "\n")
    elif isinstance(field, StringField) and value and not isinstance(field, PasswordField):
        field.data = value.strip()
        field.raw_data = field.raw_data and [field.data]
    elif isinstance(value, (int, float, Decimal)) and not _is_storable(Decimal(value)):
        # WTForms reads NaN and numbers of any length, and its validators then raise on them.
        field.data = None
        field.process_errors.append("That number is out of range.")
    elif isinstance(value, (datetime, time)) and _is_as_shown(field):
        field.data = field.object_data


def _use_utc(field: Any) -> None:
    """A browser sends a time with no zone. It is in UTC, as in lists, unless the field has one."""
    stored = field.object_data
    if field.tz is not None or (stored and stored.tzinfo is None):
        return
    field.tz = UTC
    if "UTC" not in field.label.text:
        field.label.text += " (UTC)"
    if field.data and field.data.tzinfo is None:
        field.data = field.data.replace(tzinfo=UTC)


def _is_as_shown(field: Any) -> bool:
    """Say whether a time differs from the stored one only in what the field leaves out."""
    sent, stored = field.data, field.object_data
    if type(sent) is not type(stored) or not hasattr(field, "format"):
        return False
    if isinstance(stored, datetime) and stored.tzinfo and sent.tzinfo:
        stored = stored.astimezone(sent.tzinfo)
    return bool(stored.strftime(field.format[0]) == sent.strftime(field.format[0]))


def _is_storable(number: Decimal) -> bool:
    return number.is_finite() and number.copy_abs() < 2**63
