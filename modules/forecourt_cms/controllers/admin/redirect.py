"""The admin's screens for redirects."""

from __future__ import annotations

from dataclasses import dataclass

from sqlalchemy import select
from wtforms import SelectChoice, SelectField, StringField
from wtforms.validators import InputRequired

from forecourt import Action, Redirect, Request, Result
from forecourt_admin import Admin, Button, Column, Form, FormPage, ListPage
from forecourt_cms import Redirects
from forecourt_cms.admin.places import place_choices, place_of, split_place
from forecourt_cms.models import RedirectRow
from forecourt_cms.targets import split
from forecourt_site import Site, Sites

_STATUSES = {
    301: "For good",
    302: "For now",
    303: "See another page",
    307: "For now, with the same method",
    308: "For good, with the same method",
}


class RedirectForm(Form):
    place = SelectField("Site and language")
    path = StringField("From", [InputRequired()], description="A path such as /old, or /old/*.")
    target = StringField("To", [InputRequired()], description="A path, or a whole URL.")
    status = SelectField(
        "Kind",
        choices=[SelectChoice(str(code), f"{text} ({code})") for code, text in _STATUSES.items()],
        coerce=int,
    )


@dataclass
class _RedirectAction(Action):
    access = "admin.redirects"

    admin: Admin
    redirects: Redirects
    sites: Sites


class Index(_RedirectAction):
    def execute(self) -> ListPage:
        columns = [
            Column("path", "From", search=True, kind="code"),
            Column("target", "To", search=True, kind="code"),
            Column("site", choices=[site.code for site in self.sites.all()]),
            Column("language"),
            Column("status", kind="badge"),
        ]
        return ListPage(
            "Redirects",
            select(RedirectRow),
            columns,
            link=Edit,
            sort="path",
            buttons=[Button("New redirect", Edit, style="primary")],
            bulk=[Button("Delete", Delete, style="danger", confirm="Delete the ticked redirects?")],
            empty="There are no redirects. A page whose path changes leaves one by itself.",
        )


class Edit(_RedirectAction):
    methods = ("GET", "POST")

    def execute(self, request: Request, id: int | None = None) -> Result:
        old = None if id is None else self.redirects.get(id)
        own = {"place": place_of(old.site, old.language)} if old else {}
        form = RedirectForm(request, old, own)
        form.place.choices = place_choices(self.sites, *own.values())
        if form.accepted():
            site, language = split_place(form.place.data)
            path, target = form.path.data or "", form.target.data or ""
            if old is None or target != old.target:
                target = _without_prefix(target, self.sites.get(site), language)
            with form.catching():
                saved = self.redirects.save(site, language, path, target, form.status.data, id)
                told = f"Saved the redirect from {saved.path} to {saved.target}."
                return self.admin.done(told, Index, form=form)
        return FormPage(old.path if old else "New redirect", form, back=Button("Redirects", Index))


class Delete(_RedirectAction):
    methods = ("POST",)

    def execute(self, ids: list[int]) -> Redirect:
        paths = [self.redirects.get(id).path for id in ids]
        for id in ids:
            self.redirects.delete(id)
        return self.admin.done([f"Deleted the redirect from {path}." for path in paths], Index)


def _without_prefix(target: str, site: Site | None, language: str) -> str:
    """A path that was copied from the browser has the prefix, which a redirect adds itself."""
    (path, tail), domain = split(target), site and site.domain(language)
    if domain and domain.prefix and f"{path}/".startswith(f"{domain.prefix}/"):
        return (path.removeprefix(domain.prefix) or "/") + tail
    return target
