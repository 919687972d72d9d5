"""Matches paths to werkzeug rules, in a time that does not grow with their number."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

from werkzeug.exceptions import HTTPException
from werkzeug.routing import Map, Rule

T = TypeVar("T")
Matcher = Callable[[str], tuple[str, dict[str, Any]] | None]

_SIMPLE_SEGMENT = re.compile(r"<(?:(string|int):)?([A-Za-z_]\w*)>|([^<>]+)")


class RouteTable(Generic[T]):
    """Maps rules such as "/brands/<slug>" to values. A trailing slash is ignored.

    werkzeug's matcher takes as long as a whole plain request, so rules are filed by their fixed
    start, and werkzeug is asked only where several share one or a rule is not of the simplest kind.
    """

    def __init__(self, rules: Mapping[str, T]) -> None:
        """Raises ValueError for a rule that werkzeug does not accept."""
        self._values = {self.normalized(rule): value for rule, value in rules.items()}
        self._fixed = {rule: value for rule, value in self._values.items() if "<" not in rule}
        groups: dict[str, list[str]] = {}
        for rule in self._values:
            if "<" in rule:
                groups.setdefault(rule.partition("<")[0].rpartition("/")[0], []).append(rule)
        self._matchers = {start: _matcher(group) for start, group in groups.items()}
        self._longest = max(map(len, groups), default=-1)

    @staticmethod
    def normalized(rule: str) -> str:
        """Return a rule as the table holds it."""
        return "/" + rule.strip("/")

    def match(self, path: str) -> tuple[T, dict[str, Any]] | None:
        """Return the value of the rule that werkzeug would pick, and the path's parameters."""
        if path[-1] == "/" and len(path) > 1:
            path = path[:-1]
        if path in self._fixed:
            return self._fixed[path], {}
        end = self._longest + 1
        while end and (end := path.rfind("/", 0, end)) >= 0:
            matcher = self._matchers.get(path[:end])
            if matcher is not None and (found := matcher(path)):
                return self._values[found[0]], found[1]
        return None


def _matcher(rules: list[str]) -> Matcher:
    parts = [_SIMPLE_SEGMENT.fullmatch(segment) for segment in rules[0][1:].split("/")]
    names = [part[2] for part in parts if part and part[2]]
    if len(rules) > 1 or not all(parts) or len(set(names)) < len(names):
        return _werkzeug_matcher(rules)
    pattern, integers = "", []
    for kind, name, text in (part.groups() for part in parts if part):
        if kind == "int":
            integers.append(name)
        value = r"\d{1,4300}" if kind == "int" else "[^/]+"
        pattern += "/" + (re.escape(text) if text else f"(?P<{name}>{value})")
    fullmatch, rule = re.compile(pattern).fullmatch, rules[0]

    def match(path: str) -> tuple[str, dict[str, Any]] | None:
        found = fullmatch(path)
        if found is None:
            return None
        params: dict[str, Any] = found.groupdict()
        for name in integers:
            params[name] = int(params[name])
        return rule, params

    return match


def _werkzeug_matcher(rules: list[str]) -> Matcher:
    try:
        routes = Map([Rule(rule, endpoint=rule) for rule in rules], merge_slashes=False)
    except (LookupError, TypeError, SyntaxError) as error:
        raise ValueError(error) from None
    routes.update()
    adapter = routes.bind("")

    def match(path: str) -> tuple[str, dict[str, Any]] | None:
        try:
            rule, params = adapter.match(path)
        except (HTTPException, ValueError):
            return None
        return rule, dict(params)

    return match
