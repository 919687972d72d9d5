"""The base of admin forms."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import wtforms
from werkzeug.datastructures import FileStorage
from werkzeug.exceptions import BadRequest, Conflict, Forbidden
from wtforms import (
    Field,
    FieldList,
    FileField,
    FormField,
    MultipleFileField,
    PasswordField,
    StringField,
    TextAreaField,
)

from forecourt import Request

_LONGEST_VALUE = 80


class Form(wtforms.Form):
    """A WTForms form that shows `obj` or `data`, and on a POST what was sent.

    One-line text is trimmed, and the lines of a text area end in LF.
    """

    def __init__(
        self, request: Request, obj: Any = None, data: Mapping[str, Any] | None = None
    ) -> None:
        self.is_sent = request.method == "POST"
        super().__init__(request.form if self.is_sent else None, obj, data=data)
        for field in _leaves(self) if self.is_sent else ():
            _tidy(field, request)

    def accepted(self) -> bool:
        """Say whether the form was sent and is valid."""
        return self.is_sent and self.validate()

    def refuse(self, message: str, field: str | None = None) -> None:
        """Show an error beside `field`, or above the form if it has no such visible field."""
        if (
            field
            and field in self
            and not _is_hidden(self[field])
            and self[field].type != "FormField"
        ):
            self[field].errors = [*self[field].errors, message]
        else:
            self.form_errors.append(message)

    @contextlib.contextmanager
    def catching(self, field: str | None = None) -> Iterator[None]:
        """Turn a service's BadRequest, Forbidden or Conflict into an error on the form.

        It is shown beside the field that the exception's `field` names, else beside `field`.
        """
        try:
            yield
        except (BadRequest, Conflict, Forbidden) as error:
            self.refuse(str(error.description), getattr(error, "field", None) or field)

    def changes(self) -> list[str]:
        """Describe each field that was changed. Passwords and long texts are only named."""
        return [_change(field) for field in _leaves(self) if _has_changed(field)]


def _is_hidden(field: Field) -> bool:
    return getattr(field.widget, "input_type", "") == "hidden"


def _tidy(field: Any, request: Request) -> None:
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


def _is_storable(number: Decimal) -> bool:
    return number.is_finite() and number.copy_abs() < 2**63


def _leaves(fields: Any) -> Iterator[Any]:
    for field in fields:
        if isinstance(field, (FormField, FieldList)):
            yield from _leaves(field)
        else:
            yield field


def _text(value: Any) -> str:
    if isinstance(value, FileStorage):
        return value.filename or ""
    if isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, (list, tuple, set, frozenset)):
        return ", ".join(sorted(map(_text, value)))
    return "" if value is None else str(value)


def _has_changed(field: Field) -> bool:
    if _is_hidden(field) or field.data == field.object_data:
        return False
    if isinstance(field, (FileField, PasswordField)):
        return bool(field.data)
    return _text(field.object_data) != _text(field.data)


def _change(field: Field) -> str:
    values = [_text(field.object_data), _text(field.data)]
    if isinstance(field, (PasswordField, TextAreaField)) or max(map(len, values)) > _LONGEST_VALUE:
        return f"{field.label.text}: changed"
    old, new = (value or ("no" if field.type == "BooleanField" else "(empty)") for value in values)
    return f"{field.label.text}: {old} → {new}"
