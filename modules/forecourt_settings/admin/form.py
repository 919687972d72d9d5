"""A form made from the declared settings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from wtforms import (
    BooleanField,
    PasswordField,
    SelectChoice,
    SelectField,
    SelectMultipleField,
    StringField,
    TextAreaField,
)

from forecourt import Request
from forecourt_admin import Form
from forecourt_settings import Setting

_RESET = "reset:"


class SiteNames(Protocol):
    """An entry of `[lists.settings_sites]`, which the module that stores sites fills."""

    def names(self) -> Mapping[str, str]: ...


def settings_form(
    request: Request,
    declared: Sequence[Setting],
    values: Mapping[str, Any],
    resets: Mapping[str, str],
) -> Form:
    """Return a field for each setting, and a box to tick for each of `resets`, with that label."""
    fields = {setting.key: _field(setting) for setting in declared}
    fields |= {_RESET + key: BooleanField(label) for key, label in resets.items()}
    shown = {setting.key: _shown(setting, values[setting.key]) for setting in declared}
    form: Form = type("SettingsForm", (Form,), fields)(request, data=shown)
    return form


def changed(form: Form, declared: Sequence[Setting]) -> dict[str, Any]:
    """Return what the user changed, with None for a reset. The rest goes on being inherited."""
    found: dict[str, Any] = {}
    for setting in declared:
        field = form[setting.key]
        if _RESET + setting.key in form and form[_RESET + setting.key].data:
            found[setting.key] = None
        elif _compared(field.data) != _compared(field.object_data):
            found[setting.key] = field.data
    return found


def _field(setting: Setting) -> Any:
    label, hint = setting.label, setting.help
    if setting.secret:
        hint = f"{hint} It is not shown. Leave it empty to keep it.".strip()
        return PasswordField(label, description=hint, render_kw={"autocomplete": "new-password"})
    if setting.type == "bool":
        return BooleanField(label, description=hint)
    if setting.choices:
        select = SelectMultipleField if setting.type == "list" else SelectField
        return select(
            label, description=hint, choices=[SelectChoice(str(c)) for c in setting.choices]
        )
    if setting.type == "list":
        return TextAreaField(label, description=f"{hint} Give one on each line.".strip())
    return (TextAreaField if setting.type == "text" else StringField)(label, description=hint)


def _shown(setting: Setting, value: Any) -> Any:
    if setting.secret:
        return ""
    is_ticked = setting.type == "bool" or (setting.type == "list" and setting.choices)
    return value if is_ticked else setting.format(value)


def _compared(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return set(value)
    return value.strip() if isinstance(value, str) else value
