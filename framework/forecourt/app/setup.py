"""Declares in Python whatever the files can, and the ready-made objects that they cannot."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from forecourt.config.declarations import EVERY_AREA, Declarations
from forecourt.config.merge import spell
from forecourt.config.references import Given
from forecourt.di.areas import DEFAULT_AREA
from forecourt.di.catalog import Catalog
from forecourt.http.routing.actions import FunctionAction

T = TypeVar("T")


class Setup:
    """What `configure` is given. Each call counts as a file that follows the project's own.

    `area` names the area that a declaration is for. Left out, the declaration is global; "*" puts
    it last in every area. Wherever a class goes, so does a "package.module:Class" string.
    """

    def __init__(self, declarations: Declarations, catalog: Catalog, area: str | None) -> None:
        self.config = declarations.project.config
        self._declarations = declarations
        self._catalog = catalog
        self._area = area
        self._is_open = True

    def declare(self, file: str, data: Mapping[Any, Any], *, area: str | None = None) -> None:
        """Declare what the file of that name would, such as "webapi.toml"."""
        if not self._is_open:
            raise RuntimeError("The wiring is frozen. Declare this before `configure` returns.")
        self._adopt(data)
        self._declarations.add(file, data, area or self._area, self._caller())

    def preference(self, cls: Any, target: Any, *, area: str | None = None) -> None:
        """Build `target` wherever `cls` is asked for."""
        self.declare("di.toml", {"preferences": {cls: target}}, area=area)

    def instance(self, cls: Any, value: object, *, area: str | None = None) -> None:
        """Give `value` wherever `cls` is asked for. All requests share it."""
        self.preference(cls, Given(value), area=area)

    def type(self, cls: Any, *, area: str | None = None, **fields: Any) -> None:
        """Set `arguments`, `lifetime`, `factory` or `extends` of a class or a virtual type."""
        self.declare("di.toml", {"types": {cls: fields}}, area=area)

    def factory(self, cls: Any, function: Callable[..., Any], **fields: Any) -> None:
        """Make `cls` with a function, whose parameters are injected. Takes what `type` takes."""
        self.type(cls, factory=function, **fields)

    def plugin(self, cls: Any, plugin: Any, *, area: str | None = None, **fields: Any) -> None:
        """Add a plugin to `cls`. `fields` are those of a list's entry, and its `name`."""
        entry = self._entry(("plugins", spell(cls)), area, plugin, fields)
        self.type(cls, plugins=entry, area=area)

    def add(self, list_name: str, target: Any, *, area: str | None = None, **fields: Any) -> None:
        """Add a class or an object to a list. With None for `target`, change the entry `name`."""
        entry = self._entry(("lists", list_name), area, target, fields)
        self.declare("di.toml", {"lists": {list_name: entry}}, area=area)

    def middleware(self, target: T, **fields: Any) -> T:
        """Add middleware: a class, an object, or a function of the request and the handler."""
        self.add("middleware", _with_method("process", target), **fields)
        return target

    def router(self, target: T, *, area: str | None = None, **fields: Any) -> T:
        """Add a router: a class, an object, or a function of the request."""
        area = area or self._area or DEFAULT_AREA
        self.add("routers", _with_method("match", target), area=area, **fields)
        return target

    def observe(
        self, event: str, observer: Any = None, *, area: str | None = None, **fields: Any
    ) -> Any:
        """Observe an event with a class, an object or a function. Also works as a decorator."""
        if observer is None and not fields.get("disabled"):
            return functools.partial(self.observe, event, area=area, **fields)
        entry = self._entry(("events", event), area, _with_method("execute", observer), fields)
        self.declare("events.toml", {event: entry}, area=area)
        return observer

    def route(
        self,
        path: str,
        action: Any = None,
        *,
        name: str | None = None,
        area: str | None = None,
        methods: Sequence[str] = ("GET",),
        access: str | None = None,
        csrf_exempt: bool = False,
    ) -> Any:
        """Route a werkzeug rule to an action or a function. Also works as a decorator.

        `methods`, `access` and `csrf_exempt` are for a function: a class declares its own.
        """
        rules: dict[str, Any] = {"methods": methods, "access": access, "csrf_exempt": csrf_exempt}
        if action is None:
            return functools.partial(self.route, path, name=name, area=area, **rules)
        target = action
        if not isinstance(action, (type, str)):
            target = FunctionAction(action, **rules)
            self._adopt(action)
        elif (tuple(methods), access, csrf_exempt) != (("GET",), None, False):
            raise TypeError("Set `methods`, `access` and `csrf_exempt` on the action's class.")
        area = area or self._area or DEFAULT_AREA
        name = self._name(("routes",), area, action, name)
        self.declare("routes.toml", {"routes": {name: {"path": path, "action": target}}}, area=area)
        return action

    def area(self, name: str, **fields: Any) -> None:
        """Declare an area, with its `front_name`, `resolver` or `require_access`."""
        self.declare("di.toml", {"areas": {name: fields}})

    def _entry(
        self, where: tuple[str, ...], area: str | None, target: Any, fields: dict[str, Any]
    ) -> dict[str, Any]:
        name = self._name(where, area or self._area, target, fields.pop("name", None))
        if target is not None:
            fields["class"] = target if isinstance(target, (type, str)) else Given(target)
        return {name: fields}

    def _name(self, where: tuple[str, ...], area: str | None, target: Any, name: str | None) -> str:
        """Name an entry after its class or function. Namesakes keep the order of declaration."""
        used = self._declarations.python_names

        def is_taken(candidate: str) -> bool:
            areas = used.get((*where, candidate), set())
            return any(area == other or {area, other} & {None, EVERY_AREA} for other in areas)

        if not name:
            own = target.rpartition(":")[2] if isinstance(target, str) else None
            name = base = own or str(getattr(target, "__name__", type(target).__name__)).strip("<>")
            count = 1
            while is_taken(name):
                count += 1
                name = f"{base}_{count:03}"
        used.setdefault((*where, name), set()).add(area)
        return name

    def _adopt(self, data: Any) -> None:
        if isinstance(data, Mapping):
            for part in (*data, *data.values()):
                self._adopt(part)
        elif callable(data):
            self._catalog.adopt(data)

    def _caller(self) -> str:
        frame = inspect.currentframe()
        while frame and frame.f_code.co_filename == __file__:
            frame = frame.f_back
        assert frame is not None
        file = self._declarations.reader.label(Path(frame.f_code.co_filename))
        return f"{file}:{frame.f_lineno}"


def _with_method(method: str, target: Any) -> Any:
    """Dress a function as an object that has it for a method."""
    if isinstance(target, type) or hasattr(target, method) or not callable(target):
        return target
    name = getattr(target, "__name__", type(target).__name__)
    members = {method: staticmethod(target), "__module__": getattr(target, "__module__", "")}
    return type(name, (), members)()
