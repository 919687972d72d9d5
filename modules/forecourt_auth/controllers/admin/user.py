"""The admin's screens for users."""

from __future__ import annotations

from dataclasses import dataclass

from wtforms import BooleanField, PasswordField, SelectChoice, SelectMultipleField, StringField
from wtforms.validators import InputRequired

from forecourt import Action, Redirect, Request, Result
from forecourt_admin import Admin, Button, Column, Form, FormPage, ListPage
from forecourt_auth import Roles, Users


class UserForm(Form):
    name = StringField("User name", [InputRequired()], render_kw={"autocomplete": "off"})
    password = PasswordField("Password", render_kw={"autocomplete": "new-password"})
    roles = SelectMultipleField("Roles")
    enabled = BooleanField(
        "Can log in", default=True, description="Taking this away ends their sessions and tokens."
    )


@dataclass
class _UserAction(Action):
    access = "admin.users"

    admin: Admin
    users: Users
    roles: Roles


class Index(_UserAction):
    def execute(self) -> ListPage:
        columns = [
            Column("name", search=True),
            Column("roles", search=True, sort=False),
            Column(
                "status",
                value=lambda user: "enabled" if user.enabled else "disabled",
                kind="badge",
                tones={"enabled": "good"},
            ),
            Column("last_login_at", "Last login"),
        ]
        return ListPage(
            "Users",
            self.users.all(),
            columns,
            link=Edit,
            buttons=[Button("New user", Edit, style="primary")],
            bulk=[
                Button("Disable", Disable),
                Button("Delete", Delete, style="danger", confirm="Delete the ticked users?"),
            ],
        )


class Edit(_UserAction):
    methods = ("GET", "POST")

    def execute(self, request: Request, id: int | None = None) -> Result:
        user, by = None if id is None else self.users.get(id), self.admin.user
        form = UserForm(request, user)
        form.roles.choices = [
            SelectChoice(role.name)
            for role in self.roles.all()
            if all(map(by.allows, role.resources)) or (user and role.name in user.roles)
        ]
        if user:
            form.password.description = "Leave it empty to keep it. A new one ends their sessions."
        if form.accepted():
            name, password = form.name.data or "", form.password.data or ""
            roles, enabled = form.roles.data or [], form.enabled.data
            with form.catching():
                if user:
                    new = password or None
                    self.users.update(
                        user.id, name=name, password=new, roles=roles, enabled=enabled, by=by
                    )
                else:
                    self.users.create(name, password, roles, enabled=enabled, by=by)
                return self.admin.done(f"Saved the user {name}.", Index, form=form)
        return FormPage(user.name if user else "New user", form, back=Button("Users", Index))


class Disable(_UserAction):
    methods = ("POST",)

    def execute(self, ids: list[int]) -> Redirect:
        users = [self.users.update(id, enabled=False, by=self.admin.user) for id in ids]
        return self.admin.done([f"Disabled the user {user.name}." for user in users], Index)


class Delete(_UserAction):
    methods = ("POST",)

    def execute(self, ids: list[int]) -> Redirect:
        users = [self.users.get(id) for id in ids]
        for user in users:
            self.users.delete(user.id, by=self.admin.user)
        return self.admin.done([f"Deleted the user {user.name}." for user in users], Index)
