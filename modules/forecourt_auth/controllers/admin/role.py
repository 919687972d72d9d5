"""The admin's screens for roles."""

from __future__ import annotations

from dataclasses import dataclass

from wtforms import SelectMultipleField, StringField
from wtforms.validators import InputRequired

from forecourt import Action, Redirect, Request, Result
from forecourt_admin import Admin, Button, Column, Form, FormPage, ListPage
from forecourt_auth import Resources, Roles
from forecourt_auth.admin.choices import describe, resource_choices


class RoleForm(Form):
    name = StringField("Name", [InputRequired()])
    resources = SelectMultipleField(
        "Access", description="Each covers those under it. You can grant only what you have."
    )


@dataclass
class _RoleAction(Action):
    access = "admin.roles"

    admin: Admin
    roles: Roles
    resources: Resources


class Index(_RoleAction):
    def execute(self) -> ListPage:
        columns = [
            Column("name", search=True),
            Column("access", value=lambda role: describe(role.resources), search=True, sort=False),
            Column("users", kind="number"),
        ]
        return ListPage(
            "Roles",
            self.roles.all(),
            columns,
            link=Edit,
            buttons=[Button("New role", Edit, style="primary")],
            bulk=[Button("Delete", Delete, style="danger", confirm="Delete the ticked roles?")],
        )


class Edit(_RoleAction):
    methods = ("GET", "POST")

    def execute(self, request: Request, id: int | None = None) -> Result:
        role, by = None if id is None else self.roles.get(id), self.admin.user
        form, held = RoleForm(request, role), role.resources if role else ()
        form.resources.choices = resource_choices(self.resources.all(), held, by)
        if form.accepted():
            name, resources = form.name.data or "", form.resources.data or []
            with form.catching():
                if role:
                    self.roles.update(role.id, name=name, resources=resources, by=by)
                else:
                    self.roles.create(name, resources, by=by)
                return self.admin.done(f"Saved the role {name}.", Index, form=form)
        return FormPage(role.name if role else "New role", form, back=Button("Roles", Index))


class Delete(_RoleAction):
    methods = ("POST",)

    def execute(self, ids: list[int]) -> Redirect:
        roles = [self.roles.get(id) for id in ids]
        for role in roles:
            self.roles.delete(role.id, by=self.admin.user)
        return self.admin.done([f"Deleted the role {role.name}." for role in roles], Index)
