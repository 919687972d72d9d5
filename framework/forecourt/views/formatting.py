"""The helpers that write numbers, money and dates as the current locale does.

Babel is imported on first use. Each gives "" for None, so an optional value needs no `if`.
"""

from __future__ import annotations

import contextlib
import datetime as dt
import functools
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

from forecourt.config.values import Config
from forecourt.http.site import SiteContext
from forecourt.views.locales import lineage

if TYPE_CHECKING:
    from babel import Locale

Amount = int | float | Decimal | str | None


@dataclass
class Number:
    site: SiteContext

    def __call__(self, value: Amount, pattern: str | None = None) -> str:
        from babel.numbers import format_decimal

        return "" if value is None else format_decimal(value, pattern, _locale(self.site.locale))


@dataclass
class Money:
    site: SiteContext
    config: Config

    def __call__(self, value: Amount, currency: str | None = None) -> str:
        from babel.numbers import format_currency

        if value is None:
            return ""
        currency = currency or self.config["i18n.currency"]
        return format_currency(value, currency, locale=_locale(self.site.locale))


@dataclass
class Date:
    site: SiteContext
    config: Config

    def __call__(self, value: dt.date | None, form: str = "medium") -> str:
        from babel.dates import format_date

        if isinstance(value, dt.datetime):
            value = _local(value, self.config)
        return "" if value is None else format_date(value, form, _locale(self.site.locale))


@dataclass
class DateTime:
    site: SiteContext
    config: Config

    def __call__(self, value: dt.datetime | None, form: str = "medium") -> str:
        from babel.dates import format_datetime

        if value is None:
            return ""
        return format_datetime(_local(value, self.config), form, None, _locale(self.site.locale))


def _local(moment: dt.datetime, config: Config) -> dt.datetime:
    from zoneinfo import ZoneInfo

    zone = config["i18n.timezone"]
    aware = moment if moment.tzinfo else moment.replace(tzinfo=dt.UTC)
    return aware.astimezone(dt.UTC if zone == "UTC" else ZoneInfo(zone))


@functools.lru_cache(maxsize=128)
def _locale(name: str) -> Locale:
    from babel import Locale, UnknownLocaleError

    for candidate in lineage(name):
        with contextlib.suppress(UnknownLocaleError, ValueError):
            return Locale.parse(candidate)
    return Locale("en")
