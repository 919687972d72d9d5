"""Checks what an editor or a file gives for a page, and brings it to its stored form."""

from __future__ import annotations

import re
import unicodedata
from datetime import UTC, datetime

from forecourt import suggest
from forecourt_cms import wildcards
from forecourt_cms.records import PageContent
from forecourt_cms.sanitising import Sanitised
from forecourt_cms.widgets.registry import Widgets
from forecourt_site import InvalidContent, SiteChoices, Sites

LONGEST_BODY = 500_000
_KEY = re.compile(r"\w[\w./-]{0,254}")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class Rules:
    def __init__(self, sites: Sites, choices: SiteChoices, widgets: Widgets) -> None:
        self._sites = sites
        self._choices = choices
        self._widgets = widgets
        self._stored: set[str] = set()

    def site(self, code: str) -> str:
        """Content needs a stored site, so the built-in one is stored when it first gets some."""
        code = code.strip()
        if code not in self._stored:
            site = self._sites.get(code)
            if site is None:
                codes = [each.code for each in self._sites.all()]
                fix = suggest(code, codes, f"Add it, or use one of: {', '.join(codes[:20])}.")
                raise InvalidContent(f"There is no site `{code[:80]}`. {fix}", "site")
            if code == "default" and not self._sites.stored():
                self._sites.save(site)
            self._stored.add(code)
        return code

    def key(self, key: str) -> str:
        key = unicodedata.normalize("NFC", key.strip())
        if not _KEY.fullmatch(key):
            fix = 'Use up to 255 letters, digits, "_", "-", "." and "/", such as "about".'
            raise InvalidContent(f"{key[:80]!r} cannot be a page's key. {fix}", "key")
        return key

    def path(self, path: str) -> str:
        path = wildcards.clean_pattern(path)
        self._choices.check_path(path)
        return path

    def content(self, given: PageContent) -> PageContent:
        content = PageContent(
            self.path(given.path),
            _text(" ".join(given.title.split()), "title", 255),
            _text(given.body.replace("\r\n", "\n"), "body", LONGEST_BODY),
            _text(" ".join(given.description.split()), "description", 1000),
            dict(given.params),
            given.layout.strip(),
            given.theme.strip(),
            _moment(given.appears_at, "appears_at"),
            _moment(given.expires_at, "expires_at"),
        )
        if not content.title:
            raise InvalidContent("The page has no title. Give it one.", "title")
        if content.appears_at and content.expires_at and content.expires_at <= content.appears_at:
            cause = "The page would expire before it appears."
            raise InvalidContent(f"{cause} Change one of the dates.", "expires_at")
        _check_params(content)
        self._choices.check(content.layout, content.theme)
        self._widgets.check(content.body)
        return content

    def sanitised(self, body: str) -> Sanitised:
        return self._widgets._sanitiser().sanitise(body)


def is_same(one: PageContent, other: PageContent) -> bool:
    return one == other and list(one.params) == list(other.params)


def _text(text: str, field: str, longest: int) -> str:
    if len(text) > longest:
        cause = f"The {field} has {len(text):,} characters."
        raise InvalidContent(f"{cause} Shorten it to {longest:,}.", field)
    if _UNSTORABLE.search(text):
        raise InvalidContent(f"The {field} has a NUL or half a character in it. Remove it.", field)
    return text


def _moment(moment: datetime | None, field: str) -> datetime | None:
    if moment is None:
        return None
    if moment.utcoffset() is None or not 1900 < moment.year < 9999:
        cause = f"`{field}` needs a time zone, and a year from 1901 to 9998."
        raise InvalidContent(f"{cause} Write it like 2030-01-31T09:00:00Z.", field)
    return moment.astimezone(UTC)


def _check_params(content: PageContent) -> None:
    if content.params and not wildcards.is_wildcard(content.path):
        cause = f"The page has parameters, but its path {content.path} has no star."
        raise InvalidContent(f'{cause} End the path in "/*", or remove them.', "params")
    for name, kind in content.params.items():
        if not name.isidentifier():
            fix = 'Use letters, digits and "_".'
            raise InvalidContent(f"{name[:80]!r} cannot name a parameter. {fix}", "params")
        if kind not in wildcards.TYPES:
            cause = f"The parameter `{name}` has the type {kind[:80]!r}."
            raise InvalidContent(f"{cause} Use one of: {', '.join(wildcards.TYPES)}.", "params")
