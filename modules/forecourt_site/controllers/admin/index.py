"""The admin's screens for sites and their domains."""

from __future__ import annotations

from dataclasses import dataclass

import wtforms
from werkzeug.exceptions import NotFound
from wtforms import BooleanField, FieldList, FormField, SelectChoice, SelectField, StringField
from wtforms.validators import InputRequired

from forecourt import Action, Redirect, Request, Result
from forecourt_admin import Admin, Button, Column, Form, FormPage, ListPage
from forecourt_site import Domain, Site, SiteChoices, Sites

_SPARE_ROWS = 2


class DomainForm(wtforms.Form):
    url = StringField("Address")
    language = StringField("Language")
    enabled = BooleanField("Enabled")


class SiteForm(Form):
    code = StringField(
        "Code", [InputRequired()], description="A short name for files and URLs. It never changes."
    )
    name = StringField("Name")
    domains = FieldList(FormField(DomainForm), "Domains")
    default = BooleanField("This is the default site")
    theme = SelectField("Theme", default="")
    layout = SelectField("Layout", default="")
    error_page = StringField("Error page", description="The key of the page to show for a 404.")


@dataclass
class _SiteAction(Action):
    access = "admin.sites"

    admin: Admin
    sites: Sites
    choices: SiteChoices


class Index(_SiteAction):
    def execute(self) -> ListPage:
        columns = [
            Column("name", value=lambda site: site.name or site.code, search=True),
            Column("code", search=True, kind="code"),
            Column("domains", value=_addresses, search=True, sort=False, kind="note"),
            Column("languages", sort=False),
            Column("default", value=lambda site: "default" if site.default else "", kind="badge"),
        ]
        built_in = "This built-in site answers on every host, until you store one in its place."
        return ListPage(
            "Sites",
            self.sites.all(),
            columns,
            key="code",
            link=Edit,
            intro="" if self.sites.stored() else built_in,
            buttons=[Button("New site", Edit, style="primary")],
            bulk=[Button("Delete", Delete, style="danger", confirm="Delete the ticked sites?")],
        )


class Edit(_SiteAction):
    methods = ("GET", "POST")

    def execute(self, request: Request) -> Result:
        code = request.args.get("code")  # The form of a new site has a field of that name.
        site = self.sites.get(code) if code else None
        if code and site is None:
            raise NotFound(f"There is no site {code}.")
        form = self._form(request, site)
        if form.accepted():
            with form.catching():
                given = _site(site.code if site else form.code.data or "", form)
                saved = self.sites.save(given)[0] if site else self.sites.create(given)
                return self.admin.done(f"Saved the site {saved.code}.", Index, form=form)
        return FormPage(
            site.name or site.code if site else "New site",
            form,
            back=Button("Sites", Index),
            template="forecourt_site::edit.html",
        )

    def _form(self, request: Request, site: Site | None) -> SiteForm:
        values = vars(site) if site else {}
        domains = [*values.get("domains", ()), *[Domain("", "")] * _SPARE_ROWS]
        form = SiteForm(request, data={**values, "domains": domains})
        default = SelectChoice("", "The default")
        form.theme.choices = [default, *map(SelectChoice, self.choices.themes())]
        form.layout.choices = [default, *map(SelectChoice, self.choices.layouts())]
        if site:
            del form["code"]
        return form


class Delete(_SiteAction):
    methods = ("POST",)

    def execute(self, ids: list[str]) -> Redirect:
        for code in reversed(ids):  # The default site is listed first, and must go last.
            self.sites.delete(code)
        return self.admin.done([f"Deleted the site {code}." for code in ids], Index)


def _site(code: str, form: SiteForm) -> Site:
    rows = (row for row in form.domains.data if row["url"])
    texts = {name: form[name].data or "" for name in ("name", "error_page", "layout", "theme")}
    domains = tuple(Domain(row["url"], row["language"] or "", row["enabled"]) for row in rows)
    return Site(code, default=form.default.data, domains=domains, **texts)


def _addresses(site: Site) -> str:
    return "\n".join(d.url if d.enabled else f"{d.url} (off)" for d in site.domains)
