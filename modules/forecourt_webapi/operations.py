"""Prepares an operation from its entry in webapi.toml and its method's signature."""

from __future__ import annotations

import functools
import inspect
import re
import types
from collections.abc import Callable, Iterator, Mapping
from typing import Any, get_type_hints

from werkzeug.exceptions import HTTPException

from forecourt import Merged, Startup, suggest
from forecourt_webapi.docstrings import split_docstring
from forecourt_webapi.hints import UNREADABLE_FIX, Report, ShapeReader
from forecourt_webapi.incoming import Converters
from forecourt_webapi.limits import Limits
from forecourt_webapi.outgoing import Flatteners
from forecourt_webapi.records import Declared, fresh
from forecourt_webapi.routes import Route, parse_route
from forecourt_webapi.services import ANONYMOUS, Forced, Operation
from forecourt_webapi.shapes import Field, Record, is_simple
from forecourt_webapi.shortcut import make_shortcut
from forecourt_webapi.text import text_reader

ACCESS = re.compile(r"[\w-]+(\.[\w-]+)*")
ACCESS_FIX = 'Give "anonymous", "authenticated", or a resource such as "acme_shop.products".'
_BY_NAME = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


class OperationReader:
    def __init__(self, startup: Startup, limits: Limits) -> None:
        self._startup = startup
        self._error = startup.problems.error
        self._limits = limits
        self._shapes = ShapeReader(limits)
        self._converters = Converters(limits)
        self._flatteners = Flatteners()

    def read(
        self, service: str, cls: type, name: str, item: Merged, lookup: Callable[[], Any]
    ) -> Operation | None:
        """Return the operation, or None after reporting why there is none."""
        report, label = functools.partial(self._error, item.origin), f"{cls.__name__}.{name}"
        if not ACCESS.fullmatch(access := item.get("access", "")):
            report(f"The operation {service}.{name} has no valid `access`.", ACCESS_FIX)
        if (method := _method(cls, name, report)) is None:
            return None
        try:
            hints = get_type_hints(method, include_extras=True)
        except Exception as error:  # An annotation is code, and can fail in any way.
            report(f"The annotations of {label} cannot be read: {error}.", UNREADABLE_FIX)
            return None
        prose, notes = split_docstring(inspect.getdoc(getattr(cls, name)))
        fields = {
            each.name: self._shapes.field(
                each, notes.get(each.name, ""), f"In {label}, {each.name}", report
            )
            for each in _parameters(cls, name, hints, report)
        }
        result = None
        if "return" not in hints:
            report(f"{label} has no return annotation.", "Add one; `-> None` if it gives nothing.")
        elif hints["return"] is not types.NoneType:
            result = self._shapes.shape(hints["return"], f"In {label}, result", report)
        forced = tuple(self._forced(item, fields))
        open_fields = {n: field for n, field in fields.items() if n not in item["force"]}
        parameters = Record(name, dict, fields=tuple(open_fields.values()))
        return Operation(
            service=service,
            name=name,
            origin=item.origin,
            description=prose,
            access=access,
            route=self._route(item["route"], open_fields),
            errors=tuple(self._errors(item["errors"])),
            parameters=parameters,
            result=result,
            forced=forced,
            defaults=tuple((n, field.default) for n, field in fields.items() if field.default),
            required=frozenset(n for n, field in open_fields.items() if field.required),
            convert=self._converters.of(parameters),
            shortcut=make_shortcut(parameters, hints, self._limits),
            flatten=self._flatteners.of(result) if result else None,
            lookup=lookup,
        )

    def _route(self, item: Merged, fields: Mapping[str, Field]) -> Route | None:
        if not item.value:
            return None
        try:
            route = parse_route(item.value)
        except ValueError as error:
            self._error(item.origin, f'"{item.value}" is not a route.', str(error))
            return None
        for name in route.parameters:
            if name not in fields:
                cause = f"The route has <{name}>, and a request can give no such parameter."
                self._error(item.origin, cause, suggest(name, fields, "Add it to the method."))
                return None
            if not is_simple(fields[name].shape):
                cause = f"The route has <{name}>, whose type does not fit in a path."
                self._error(item.origin, cause, "Take it from the query or the body.")
                return None
        return route

    def _forced(self, item: Merged, fields: Mapping[str, Field]) -> Iterator[Forced]:
        for name, source in item["force"].items():
            if item.get("access") == ANONYMOUS:
                cause = f"`{name}` is taken from the caller, but an anonymous one has no identity."
                self._error(source.origin, cause, 'Set access = "authenticated", or a resource.')
            elif name not in fields or not is_simple(fields[name].shape):
                simple = [each for each, field in fields.items() if is_simple(field.shape)]
                fix = suggest(name, simple, "Name a parameter that takes a single value.")
                self._error(source.origin, f"`{name}` cannot be forced.", fix)
            elif not (found := re.fullmatch(r"name|claims\.(.+)", source.value)):
                cause = f'"{source.value}" is no part of an identity.'
                self._error(source.origin, cause, 'Write "name", or "claims.<key>".')
            else:
                yield Forced(name, found[1], self._from_text(fields[name]))

    def _from_text(self, field: Field) -> Callable[[str], Any]:
        read, convert = text_reader(field.shape), self._converters.of(field.shape)
        return lambda text: convert(read(text), 0)

    def _errors(self, item: Merged) -> Iterator[type[HTTPException]]:
        for reference in dict.fromkeys(item.value or ()):
            cls = self._startup.load(reference, item.origin)
            if isinstance(cls, type) and issubclass(cls, HTTPException) and (cls.code or 0) >= 400:
                yield cls
            elif cls is not None:
                fix = "Name a subclass of forecourt_webapi:ServiceError, or one of werkzeug's."
                self._error(item.origin, f"{reference} is not an HTTP error.", fix)


def signature(cls: type, name: str) -> inspect.Signature:
    """Return a method's signature as its callers see it."""
    found = inspect.signature(getattr(cls, name))
    if isinstance(inspect.getattr_static(cls, name), (staticmethod, classmethod)):
        return found
    return found.replace(parameters=list(found.parameters.values())[1:])


def _method(cls: type, name: str, report: Report) -> Any:
    public = [n for n in dir(cls) if n[0] != "_" and inspect.isroutine(getattr(cls, n, None))]
    if name not in public or not name.isascii():
        fix = suggest(name, public, f"Its methods are: {', '.join(public) or '(none)'}.")
        report(f"{cls.__name__} has no public method `{name}`.", fix)
        return None
    if inspect.iscoroutinefunction(method := getattr(cls, name)):
        report(f"{cls.__name__}.{name} is async, and WSGI cannot await it.", "Remove `async`.")
    return method


def _parameters(cls: type, name: str, hints: dict[str, Any], report: Report) -> Iterator[Declared]:
    for each in signature(cls, name).parameters.values():
        where = f"In {cls.__name__}.{name}, `{each.name}`"
        if each.kind not in _BY_NAME:
            report(f"{where} cannot be given by name.", "Make it an ordinary parameter.")
        elif each.name not in hints:
            report(f"{where} has no annotation.", "Give it one: requests are checked against it.")
        else:
            default = None if each.default is each.empty else fresh(each.default)
            yield Declared(each.name, each.name, hints[each.name], default)
