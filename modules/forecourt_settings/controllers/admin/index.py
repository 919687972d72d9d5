"""The admin's screen for settings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from werkzeug.exceptions import NotFound

from forecourt import Action, Listed, Request, Result
from forecourt_admin import Admin, Button, FormPage
from forecourt_settings import DeclaredSettings, InvalidSettings, Settings
from forecourt_settings.admin.form import SiteNames, changed, settings_form


@dataclass
class Index(Action):
    methods = ("GET", "POST")
    access = "admin.settings"

    admin: Admin
    settings: Settings
    declared: DeclaredSettings
    sources: Annotated[Sequence[SiteNames], Listed("settings_sites")]

    def execute(self, request: Request, site: str = "") -> Result:
        sites = {code: name for source in self.sources for code, name in source.names().items()}
        if site and site not in sites:
            raise NotFound(f"There is no site {site}.")
        level = site or None
        declared = [setting for setting in self.declared.values() if setting.per_site or not site]
        values = {setting.key: self.settings.get(setting.key, level) for setting in declared}
        inherited = "the value for all sites" if site else "its default"
        resets = {
            key: f"Reset {self.declared[key].label} to {inherited}"
            for key in self.settings.stored(level)
        }
        form = settings_form(request, declared, values, resets)
        if form.accepted():
            try:
                self.settings.save(changed(form, declared), level)
            except InvalidSettings as invalid:
                for key, message in invalid.errors.items():
                    form.refuse(message, key)
            else:
                message = f"Saved the settings for {sites[site] if site else 'all sites'}."
                return self.admin.done(message, Index, {"site": level}, form=form)
        tabs = [Button(name, Index, {"site": code}) for code, name in sites.items()]
        return FormPage(
            "Settings",
            form,
            intro="A site has the values for all sites, except those that you change for it."
            if sites
            else "",
            tabs=[Button("All sites", Index), *tabs] if sites else [],
            template="forecourt_settings::settings.html",
            context={"declared": declared},
        )
