"""Decides what each parameter of a constructor or factory is given."""

from __future__ import annotations

import inspect
from collections import abc
from typing import Any, Protocol, get_args, get_origin

from forecourt.config.merge import Merged, spell
from forecourt.config.problems import Origin, suggest
from forecourt.config.values import thawed
from forecourt.di.catalog import Catalog, is_service
from forecourt.di.formats import directive
from forecourt.di.markers import Factory, Lazy, Listed
from forecourt.di.plan import Argument, Constant, Fault, FaultKind, Group, Need, Node, Value
from forecourt.di.signatures import EMPTY, Parameter, split_annotated, split_optional
from forecourt.di.values import Unfit, fitted
from forecourt.di.wiring import Key, Wiring, is_abstract

_POSITIONAL_ONLY = inspect.Parameter.POSITIONAL_ONLY


class Planner(Protocol):
    wiring: Wiring
    catalog: Catalog
    request_type: type
    taken: set[Origin]

    def need(self, key: Key, wrapper: Any = None) -> Need: ...

    def is_declared(self, key: Key) -> bool: ...


class ArgumentPlanner:
    """Fills in one node's arguments, or its faults."""

    def __init__(self, graph: Planner, node: Node) -> None:
        self._graph = graph
        self._node = node

    def plan(self, parameters: tuple[Parameter, ...], declared: Merged) -> None:
        node = self._node
        named = [parameter for parameter in parameters if not parameter.is_variadic]
        if any(parameter.kind is inspect.Parameter.VAR_KEYWORD for parameter in parameters):
            known = {parameter.name for parameter in named}
            extra = [name for name, _ in declared.items() if name not in known]
            named += [Parameter(n, inspect.Parameter.KEYWORD_ONLY, None, EMPTY) for n in extra]
        for parameter in named:
            item = declared[parameter.name]
            self._graph.taken.update(setting.origin for setting in item.history)
            if item and directive(item.value) != "remove":
                value: Value | None = self._declared(parameter, item)
                node.arguments.append(Argument(parameter.name, value or Constant(None), item))
            elif value := self._injected(parameter):
                node.arguments.append(Argument(parameter.name, value))
            elif parameter.kind is _POSITIONAL_ONLY and parameter.default is not EMPTY:
                node.arguments.append(Argument(parameter.name, Constant(parameter.default)))
        node.positional = tuple(p.name for p in named if p.kind < inspect.Parameter.VAR_POSITIONAL)

    def _declared(self, parameter: Parameter, item: Merged) -> Value:
        wanted = split_optional(split_annotated(parameter.annotation)[0])[0]
        value = self._value(item, get_origin(wanted))
        try:
            return fitted(parameter.name, wanted, value, self._graph.wiring.types)
        except Unfit as unfit:
            cause, fix = unfit.args
            self._fault("wiring", f"{self._subject(parameter)} {cause}", fix, item.origin)
            return value

    def _value(self, item: Merged, wrapper: Any = None) -> Value:
        if item.children is None:
            return self._plain(item.value, item.origin, wrapper)
        kept = {k: child for k, child in item.items() if directive(child.value) != "remove"}
        return Group(dict, {key: self._value(child) for key, child in kept.items()})

    def _plain(self, value: Any, origin: Origin, wrapper: Any = None) -> Value:
        name = directive(value)
        if name == "literal":
            return Constant(value[name], copied=isinstance(value[name], (dict, list)))
        if name == "object":
            key = self._graph.wiring.target(value[name], origin)
            return Constant(None) if key is None else self._graph.need(key, wrapper)
        if name == "config":
            config, path = self._graph.catalog.config, str(value[name])
            if path not in config:
                fix = suggest(path, config, "Set it in etc/config.toml or etc/env.toml.")
                self._fault("wiring", f"The configuration has no `{path}`.", fix, origin)
            return Constant(thawed(config.get(path)))
        if type(value) is dict:
            return Group(dict, {key: self._plain(child, origin) for key, child in value.items()})
        if type(value) is list:
            return Group(list, {i: self._plain(child, origin) for i, child in enumerate(value)})
        return Constant(value, copied=False)

    def _injected(self, parameter: Parameter) -> Value | None:
        graph, has_default = self._graph, parameter.default is not EMPTY
        if parameter.unresolved:
            if has_default and not graph.catalog.owns(parameter.module):
                return None  # A library's annotations are not the user's to mend.
            self._fault(
                "wiring",
                f"The annotation of {self._subject(parameter)} cannot be evaluated: "
                f"{parameter.unresolved}.",
                "Import that name at the top of the file, and not only under TYPE_CHECKING: "
                "the object manager reads annotations at run time.",
            )
            return None
        wanted, optional = split_optional(parameter.annotation)
        wanted, extras = split_annotated(wanted)
        wanted, inner_optional = split_optional(wanted)
        optional = optional or inner_optional
        if listed := next((extra for extra in extras if isinstance(extra, Listed)), None):
            return self._listed(listed.name, wanted)
        if parameter.name == "service_id" and self._node.factory and wanted in (str, EMPTY):
            return Constant(self._node.name)
        wrapper = get_origin(wanted) if get_origin(wanted) in (Lazy, Factory) else None
        key = get_args(wanted)[0] if wrapper else wanted
        if key is graph.request_type and optional and not wrapper:
            return Need(graph.need(key).node, key, "optional")
        if is_service(key) or (isinstance(key, abc.Hashable) and graph.is_declared(key)):
            if graph.is_declared(key) or not (optional or has_default):
                return graph.need(key, wrapper)
            concrete = not is_abstract(key) and graph.catalog.is_own(get_origin(key) or key)
            if concrete and optional:
                return graph.need(key, wrapper)
        if has_default:
            return None
        if optional:
            return Constant(None)
        if not self._node.is_open:
            self._report_missing_value(parameter)
        return None

    def _listed(self, name: str, container: Any) -> Group:
        kind = get_origin(container) or container
        member = get_args(container)[-1] if get_args(container) else None
        entries = self._graph.wiring.listed(name)
        members: dict[Any, Value] = {
            entry.name: self._graph.need(entry.target, get_origin(member)) for entry in entries
        }
        if kind in (dict, abc.Mapping):
            return Group(dict, members)
        return Group(tuple if kind is tuple else list, members)

    def _report_missing_value(self, parameter: Parameter) -> None:
        what = "has no annotation"
        if parameter.annotation is not EMPTY:
            what = f"is a plain value ({spell(parameter.annotation)})"
        self._fault(
            "value",
            f"{self._subject(parameter)} {what}, and nothing gives it.",
            f'Set `{parameter.name}` under [types."{self._node.name}".arguments], '
            "give it a default, or annotate it with a class to inject.",
        )

    def _subject(self, parameter: Parameter) -> str:
        owner = spell(self._node.maker) if self._node.factory else self._node.name
        return f"`{parameter.name}` of {owner}"

    def _fault(self, kind: FaultKind, cause: str, fix: str, origin: Origin | None = None) -> None:
        self._node.faults.append(Fault(kind, cause, fix, origin))
