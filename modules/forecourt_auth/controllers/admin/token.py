"""The admin's screens for API tokens."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta

from wtforms import SelectChoice, SelectField, SelectMultipleField, StringField
from wtforms.validators import InputRequired

from forecourt import Action, Redirect, Request
from forecourt_admin import Admin, Audit, Button, Column, Form, FormPage, ListPage, Screen
from forecourt_auth import Resources, Tokens
from forecourt_auth.admin.choices import describe, resource_choices

_LIFETIMES = {7: "In a week", 90: "In 90 days", 365: "In a year", 0: "Never"}


class TokenForm(Form):
    name = StringField("Name", [InputRequired()], description="Say which program will use it.")
    days = SelectField(
        "Expires",
        choices=[SelectChoice(str(days), label) for days, label in _LIFETIMES.items()],
        coerce=int,
        default=90,
    )
    resources = SelectMultipleField("Access", description="Each covers those under it.")


@dataclass
class _TokenAction(Action):
    access = "admin.tokens"

    admin: Admin
    audit: Audit
    tokens: Tokens
    resources: Resources


class Index(_TokenAction):
    def execute(self) -> ListPage:
        columns = [
            Column("name", search=True),
            Column("user", search=True),
            Column("access", value=lambda row: describe(row.resources), search=True, sort=False),
            Column("created_at", "Created"),
            Column("expires_at", "Expires"),
        ]
        question = "Revoke the ticked tokens? Programs that use them lose access at once."
        return ListPage(
            "API tokens",
            self.tokens.all(),
            columns,
            sort="-created_at",
            buttons=[Button("New token", Create, style="primary")],
            bulk=[Button("Revoke", Revoke, style="danger", confirm=question)],
            empty="There are no tokens. Make one for each program that calls the web API.",
        )


class Create(_TokenAction):
    methods = ("GET", "POST")

    def execute(self, request: Request) -> Screen:
        form, by, back = TokenForm(request), self.admin.user, Button("API tokens", Index)
        form.resources.choices = resource_choices(self.resources.all(), (), by)
        if form.accepted():
            lifetime = timedelta(days=form.days.data) if form.days.data else None
            with form.catching():
                token, secret = self.tokens.create(
                    form.name.data or "", form.resources.data or [], lifetime, by=by
                )
                self.audit.record(f"Created the token {token.name}.", form.changes())
                # There is no redirect, since the secret would have to wait in the session.
                return Screen(
                    token.name, "forecourt_auth::token.html", {"secret": secret}, back=back
                )
        intro = "It is yours: it ends if you change your password or are disabled."
        return FormPage("New token", form, intro=intro, back=back, submit="Create token")


class Revoke(_TokenAction):
    methods = ("POST",)

    def execute(self, ids: list[int]) -> Redirect:
        tokens = [self.tokens.get(id) for id in ids]
        for token in tokens:
            self.tokens.revoke(token.id, by=self.admin.user)
        return self.admin.done([f"Revoked the token {token.name}." for token in tokens], Index)
