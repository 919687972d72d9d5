"""The base of admin forms."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from enum import Enum
from typing import Any

import wtforms
from sqlalchemy import inspect
from sqlalchemy.exc import DataError, IntegrityError
from werkzeug.datastructures import FileStorage
from werkzeug.exceptions import BadRequest, Conflict, Forbidden
from wtforms import (
    Field,
    FieldList,
    FileField,
    FormField,
    PasswordField,
    StringField,
    TextAreaField,
)

from forecourt import Request
from forecourt_admin.cells import cell_text
from forecourt_admin.fields import prepare, tidy
from forecourt_db import ChangeRefused

_LONGEST_VALUE = 80


class Form(wtforms.Form):
    """A WTForms form that shows `obj` or `data`, and on a POST what was sent.

    One-line text is trimmed, the lines of a text area end in LF, and a date and time is in UTC.
    """

    def __init__(
        self, request: Request, obj: Any = None, data: Mapping[str, Any] | None = None
    ) -> None:
        self.is_sent = request.method == "POST"
        super().__init__(request.form if self.is_sent else None, obj, data=data)
        self._obj = obj
        for field in _leaves(self):
            prepare(field)
            if self.is_sent:
                tidy(field, request)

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

        So too a change that the database refuses. It is shown beside the field that the
        exception's `field` or the broken constraint names, else beside `field`.
        """
        try:
            yield
        except (BadRequest, Conflict, Forbidden) as error:
            self.refuse(str(error.description), getattr(error, "field", None) or field)
        except (IntegrityError, DataError) as error:
            # Until the session is rolled back, the page could not even read the object's name.
            if session := getattr(inspect(self._obj, raiseerr=False), "session", None):
                session.rollback()
            refused = ChangeRefused(error)
            self.refuse(str(refused.description), refused.field or field)

    def changes(self) -> list[str]:
        """Describe each field that was changed. Passwords and long texts are only named."""
        return [_change(field) for field in _leaves(self) if _has_changed(field)]

    def _text_names(self) -> list[str]:
        """The fields whose text an error page may hand back: none that is hidden or a password."""
        texts = (field for field in _leaves(self) if isinstance(field, StringField))
        return [f.name for f in texts if not isinstance(f, PasswordField) and not _is_hidden(f)]


def _is_hidden(field: Field) -> bool:
    return getattr(field.widget, "input_type", "") == "hidden"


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
    if isinstance(value, (Enum, Decimal)):
        return str(cell_text(value))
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
