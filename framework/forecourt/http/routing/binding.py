"""Fills an action's parameters by name: from the match, else the body, else the query."""

from __future__ import annotations

from collections import abc
from collections.abc import Callable, Mapping
from typing import Any, get_args, get_origin

from werkzeug.exceptions import BadRequest

from forecourt.di.signatures import EMPTY, Parameter, split_optional
from forecourt.http.body import is_json
from forecourt.http.request import Request
from forecourt.http.routing.conversion import converter_for

Filler = Callable[[Request, Mapping[str, Any]], Any]
_COLLECTIONS: dict[Any, Any] = {
    list: list,
    abc.Sequence: list,
    tuple: tuple,
    set: set,
    frozenset: frozenset,
}


class Field:
    """One parameter whose value comes with the request."""

    def __init__(self, parameter: Parameter) -> None:
        self._name = parameter.name
        self._default = parameter.default
        kind, self._optional = split_optional(parameter.annotation)
        self._collection = _COLLECTIONS.get(get_origin(kind) or kind)
        if self._collection:
            kind = (*get_args(kind), EMPTY)[0]
        self._kind = kind
        self.converter = converter_for(kind)

    def fill(self, request: Request, params: Mapping[str, Any]) -> Any:
        name, converter = self._name, self.converter
        if name in params:
            value = params[name]
            if type(value) is int is self._kind and not self._collection:  # from <int:name>
                return value
            if converter is None:  # an object, which only a router can give
                if isinstance(value, str):
                    raise BadRequest(f"The parameter `{name}` cannot be given in the address.")
                return value
            if self._kind is str and type(value) is int:
                value = str(value)
            values = list(value) if self._collection and not isinstance(value, str) else [value]
        else:
            values = self._sent(request) if converter else None  # type: ignore[assignment]
        if converter is None or values is None:
            return self._absent(request)
        try:
            if self._collection:
                return self._collection(map(converter.convert, values))
            # A hidden "0" before a checkbox is the usual way to make a form send false.
            value = values[-1 if self._kind is bool else 0]
            if value is None and self._optional:
                return None
            if value == "" and self._kind not in (str, bool, EMPTY):
                return self._absent(request)
            return converter.convert(value)
        except (ValueError, TypeError):
            expected = (
                f"a list, each {converter.expected}" if self._collection else converter.expected
            )
            raise BadRequest(f"The parameter `{name}` must be {expected}.") from None

    def _sent(self, request: Request) -> list[Any] | None:
        name = self._name
        if is_json(request):
            body = request.parsed_body
            if not isinstance(body, dict):
                raise BadRequest(f"The body must be a JSON object, to hold `{name}`.")
            if name in body and not self._collection:
                return [body[name]]
            if isinstance(body.get(name), list):
                return list(body[name])
            if body.get(name) is not None:
                raise BadRequest(f"The parameter `{name}` must be a list.")
        elif request.environ.get("CONTENT_TYPE"):
            # A file field that is left empty is sent all the same, with no name.
            files = [file for file in request.files.getlist(name) if file.filename]
            if values := files or request.form.getlist(name):
                return list(values)
        return request.args.getlist(name) or None

    def _absent(self, request: Request) -> Any:
        if self._default is not EMPTY:
            return self._default.copy() if isinstance(self._default, list) else self._default
        if self._optional:
            return None
        # A browser sends nothing for checkboxes that are not ticked.
        if (self._collection or self._kind is bool) and not is_json(request):
            return self._collection() if self._collection else False
        raise BadRequest(f"The parameter `{self._name}` is missing.")
