"""Reads and saves the values of settings."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import Any

import msgspec
from sqlalchemy import delete, select
from sqlalchemy.orm import Session
from werkzeug.exceptions import BadRequest

from forecourt import Factory, Lazy, SiteContext
from forecourt_db import Transaction, lock
from forecourt_settings.declared import DeclaredSettings
from forecourt_settings.models import GLOBAL, StoredValue

_CURRENT: Any = object()


class InvalidSettings(BadRequest):
    """Nothing was saved. `errors` has a message for each key that was refused."""

    def __init__(self, errors: Mapping[str, str]) -> None:
        super().__init__("\n".join(f"{key}: {message}" for key, message in errors.items()))
        self.errors = dict(errors)


class Settings:
    """The values of settings. Wherever a `site` is taken, it is a code, or None for global."""

    def __init__(
        self,
        declared: DeclaredSettings,
        session: Lazy[Session],
        transaction: Lazy[Transaction],
        context: SiteContext,
        new_context: Factory[SiteContext],
        log: logging.Logger,
    ) -> None:
        self._declared = declared
        self._session = session
        self._transaction = transaction
        self._context = context
        self._new_context = new_context
        self._log = log
        self._rows: dict[str, dict[str, str]] = {}
        self._has_written = False

    def get(self, key: str, site: str | None = _CURRENT) -> Any:
        """Return the site's value, else the global one, else the default.

        Left out, `site` is the one that SiteContext has at this moment.
        """
        setting = self._declared[key]
        site = self._context.site if site is _CURRENT else site
        levels = [site, GLOBAL] if site and setting.per_site else [GLOBAL]
        rows = self._read(site or GLOBAL)
        for level in levels:
            if key in rows[level] and (value := self._decoded(key, rows[level][key])) is not None:
                return value
        return setting.default

    def stored(self, site: str | None = None) -> dict[str, Any]:
        """Return the values that are stored for just this site, with no fallback."""
        values = {
            key: self._decoded(key, text)
            for key, text in self._read(site or GLOBAL)[site or GLOBAL].items()
            if key in self._declared and (not site or self._declared[key].per_site)
        }
        return {key: value for key, value in values.items() if value is not None}

    def save(self, values: Mapping[str, object], site: str | None = None) -> None:
        """Store values, or text as a person types them, in the scope's transaction.

        None removes a stored value. If any is refused, InvalidSettings is raised and none is saved.
        """
        checked = self._checked(values, site)
        session, level = self._writing(), site or GLOBAL
        query = select(StoredValue).where(StoredValue.site == level)
        rows = {r.key: r for r in session.scalars(query.execution_options(populate_existing=True))}
        for key, value in checked.items():
            if value is not None:
                row = rows.get(key) or StoredValue(site=level, key=key)
                row.value = msgspec.json.encode(value).decode()
                session.add(row)
            elif key in rows:
                session.delete(rows[key])
        session.flush()

    def forget_site(self, site: str) -> None:
        """Remove every value of a site that is being deleted."""
        if site:
            self._writing().execute(delete(StoredValue).where(StoredValue.site == site))

    def _checked(self, values: Mapping[str, object], site: str | None) -> dict[str, Any]:
        if site is not None and not self._new_context().select(site):
            raise InvalidSettings(dict.fromkeys(values, f"There is no site `{site}`."))
        checked, errors = {}, {}
        for key, value in values.items():
            try:
                setting = self._declared[key]
                if site and value is not None and not setting.per_site:
                    raise ValueError("It has one value for all sites. Save it globally.")
                checked[key] = None if value is None else setting.parse(value)
            except (KeyError, ValueError) as error:
                errors[key] = error.args[0]
        if errors:
            raise InvalidSettings(errors)
        return checked

    def _writing(self) -> Session:
        self._has_written = True
        session = self._session()
        lock(session, "forecourt_settings")
        return session

    def _read(self, site: str) -> dict[str, dict[str, str]]:
        # What this scope wrote may yet be rolled back, so from then on nothing is remembered.
        if site not in self._rows or self._has_written:
            rows: dict[str, dict[str, str]] = {GLOBAL: {}, site: {}}
            query = select(StoredValue.site, StoredValue.key, StoredValue.value)
            for level, key, text in self._transaction().read(
                query.where(StoredValue.site.in_(rows))
            ):
                rows[level][key] = text
            self._rows |= rows
        return self._rows

    def _decoded(self, key: str, text: str) -> Any:
        try:
            return self._declared[key].parse(msgspec.json.decode(text))
        except (ValueError, msgspec.DecodeError) as error:
            self._log.warning(
                "A stored value of `%s` no longer fits, and is ignored. %s", key, error
            )
            return None
