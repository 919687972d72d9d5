"""The helpers that write numbers, money and dates as the current locale does.

Babel is imported on first use. Each gives "" for a missing value, so that needs no `if`.
"""

from __future__ import annotations

import contextlib
import datetime as dt
import functools
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation, localcontext
from typing import TYPE_CHECKING

from forecourt.config.values import Config
from forecourt.http.site import SiteContext
from forecourt.views.locales import lineage

if TYPE_CHECKING:
    from babel import Locale

Amount = int | float | Decimal | str | None
_DIGITS = 1200  # Babel rounds in the current context, whose 28 digits a visitor's number can pass.


@dataclass
class Number:
    site: SiteContext

    def __call__(self, value: Amount, pattern: str | None = None) -> str:
        from babel.numbers import format_decimal

        if (number := _number(value)) is None:
            return ""
        with localcontext(prec=_DIGITS):
            return format_decimal(number, pattern, _locale(self.site.locale))


@dataclass
class Money:
    site: SiteContext
    config: Config

    def __call__(self, value: Amount, currency: str | None = None) -> str:
        from babel.numbers import format_currency

        if (number := _number(value)) is None:
            return ""
        currency = (currency or self.config["i18n.currency"]).upper()
        with localcontext(prec=_DIGITS):
            return format_currency(number, currency, locale=_locale(self.site.locale))


@dataclass
class Date:
    site: SiteContext
    config: Config

    def __call__(self, value: dt.date | str | None, form: str = "medium") -> str:
        from babel.dates import format_date

        day = _moment(value, self.config)
        return "" if day is None else format_date(day, form, _locale(self.site.locale))


@dataclass
class DateTime:
    site: SiteContext
    config: Config

    def __call__(self, value: dt.date | str | None, form: str = "medium") -> str:
        from babel.dates import format_date, format_datetime

        moment, locale = _moment(value, self.config), _locale(self.site.locale)
        if isinstance(moment, dt.datetime):
            return format_datetime(moment, form, None, locale)
        return "" if moment is None else format_date(moment, form, locale)


def _number(value: Amount) -> Decimal | None:
    if not value and not isinstance(value, (int, float, Decimal)):  # None, "" or undefined
        return None
    try:
        return Decimal(str(value))
    except InvalidOperation:
        raise ValueError(f"{value!r:.100} is not a number. Give one such as 12.5.") from None


def _moment(value: dt.date | str | None, config: Config) -> dt.date | None:
    if not value:
        return None
    if isinstance(value, str):
        with contextlib.suppress(ValueError):
            value = (dt.datetime if len(value) > 10 else dt.date).fromisoformat(value)
    if not isinstance(value, dt.date):
        raise ValueError(f'{value!r:.100} is not a date. Give one, or text such as "2030-01-31".')
    return _local(value, config) if isinstance(value, dt.datetime) else value


def _local(moment: dt.datetime, config: Config) -> dt.datetime:
    from zoneinfo import ZoneInfo

    zone = config["i18n.timezone"]
    aware = moment if moment.tzinfo else moment.replace(tzinfo=dt.UTC)
    try:
        return aware.astimezone(dt.UTC if zone == "UTC" else ZoneInfo(zone))
    except OverflowError:  # `datetime.max`, which often stands for "never"
        return aware


@functools.lru_cache(maxsize=128)
def _locale(name: str) -> Locale:
    from babel import Locale, UnknownLocaleError

    for candidate in lineage(name):
        with contextlib.suppress(UnknownLocaleError, ValueError):
            return Locale.parse(candidate)
    return Locale("en")
