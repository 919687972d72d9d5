"""Reads the parameters of constructors and functions, each annotation in its own namespace."""

from __future__ import annotations

import contextlib
import dataclasses
import inspect
import sys
import types
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin, get_type_hints

EMPTY: Any = inspect.Parameter.empty


@dataclass(frozen=True)
class Parameter:
    """`unresolved` says why the annotation could not be evaluated, if it could not.

    `module` names the Python module that declares the parameter.
    """

    name: str
    kind: inspect._ParameterKind
    default: Any
    annotation: Any
    unresolved: str = ""
    module: str = ""

    @property
    def is_variadic(self) -> bool:
        return self.kind in (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


def constructor_parameters(key: Any) -> tuple[Parameter, ...]:
    """Return the parameters of a class or a generic alias, with type variables filled in."""
    cls = get_origin(key) or key
    owner = next(base for base in cls.__mro__ if _has_constructor(base) or base is object)
    if owner is object:
        return ()
    if hasattr(owner, "__struct_fields__") or "__init__" not in vars(owner):
        function, skip = owner, 0
    else:
        function, skip = vars(owner)["__init__"], 1
    variables = _type_variables(key).get(owner, {})
    return tuple(
        dataclasses.replace(found, annotation=_substitute(found.annotation, variables))
        if variables
        else found
        for found in _parameters(function, owner)[skip:]
    )


def function_parameters(function: Callable[..., Any]) -> tuple[Parameter, ...]:
    """Return the parameters of a function. One that Python cannot describe takes any keyword."""
    return _parameters(function, None)


def split_optional(annotation: Any) -> tuple[Any, bool]:
    """Return `X` and True for `X | None`, and anything else with False."""
    members = get_args(annotation)
    if get_origin(annotation) not in (Union, types.UnionType) or type(None) not in members:
        return annotation, False
    rest = tuple(member for member in members if member is not type(None))
    return (rest[0] if len(rest) == 1 else Union[rest]), True  # noqa: UP007


def split_annotated(annotation: Any) -> tuple[Any, tuple[Any, ...]]:
    """Return `X` and the extras of `Annotated[X, ...]`."""
    if get_origin(annotation) is Annotated:
        return get_args(annotation)[0], get_args(annotation)[1:]
    return annotation, ()


def _has_constructor(cls: type) -> bool:
    if vars(cls).get("_is_protocol") or cls.__module__ == "typing":
        return False
    # typing gives the subclasses of a Protocol a copy of the constructor that they inherit.
    own = vars(cls).get("__init__")
    if own is not None:
        return not any(vars(base).get("__init__") is own for base in cls.__mro__[1:])
    return "__struct_fields__" in vars(cls) or "__new__" in vars(cls)


def _parameters(function: Any, owner: type | None) -> tuple[Parameter, ...]:
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return (Parameter("arguments", inspect.Parameter.VAR_KEYWORD, EMPTY, EMPTY),)
    module = getattr(owner or getattr(function, "func", function), "__module__", None) or ""
    found = []
    for name, parameter in signature.parameters.items():
        annotation, unresolved = parameter.annotation, ""
        if not isinstance(annotation, type):
            try:
                annotation = _evaluate(annotation, *_namespaces(function, owner, name))
            except Exception as error:
                annotation, unresolved = EMPTY, str(error)
        if isinstance(annotation, dataclasses.InitVar):
            annotation = annotation.type
        kind, default = parameter.kind, parameter.default
        found.append(Parameter(name, kind, default, annotation, unresolved, module))
    return tuple(found)


def _namespaces(function: Any, owner: type | None, name: str) -> tuple[dict[str, Any], ...]:
    function = inspect.unwrap(getattr(function, "func", function))
    code = getattr(function, "__code__", None)
    if owner and (code is None or code.co_filename.startswith("<")):
        # A generated constructor: the annotation was written in the class that has the field.
        homes = (base for base in owner.__mro__ if name in inspect.get_annotations(base))
        home = next(homes, owner)
        if home.__module__ in sys.modules:
            nested = {key: value for key, value in vars(home).items() if isinstance(value, type)}
            return vars(sys.modules[home.__module__]), nested
    local = {k: v for k, v in vars(owner).items() if isinstance(v, type)} if owner else {}
    for variable in getattr(owner, "__type_params__", ()):
        local[variable.__name__] = variable
    if code is not None:
        for free, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with contextlib.suppress(ValueError):  # the cell is still empty
                local[free] = cell.cell_contents
        return function.__globals__, local
    return vars(sys.modules[function.__module__]), local


def _evaluate(annotation: Any, module: dict[str, Any], local: dict[str, Any]) -> Any:
    if isinstance(annotation, str) and annotation not in local:
        named = module.get(annotation)
        if isinstance(named, type):
            return named
        if "InitVar[" in annotation:
            annotation = annotation.partition("[")[2][:-1]
    if isinstance(annotation, dataclasses.InitVar):
        annotation = annotation.type
    # Separate local names stop typing from reusing what another module's forward reference meant.
    holder = types.SimpleNamespace(__annotations__={"value": annotation})
    return get_type_hints(holder, module, local, include_extras=True)["value"]


def _type_variables(key: Any) -> dict[type, dict[Any, Any]]:
    bound: dict[type, dict[Any, Any]] = {}
    pending = [key]
    for alias in pending:
        cls = get_origin(alias) or alias
        variables = dict(zip(getattr(cls, "__parameters__", ()), get_args(alias), strict=False))
        bound[cls] = bound.get(cls) or variables
        for base in vars(cls).get("__orig_bases__", cls.__bases__):
            if isinstance(get_origin(base) or base, type) and base.__module__ != "typing":
                pending.append(_substitute(base, variables))
    return bound


def _substitute(annotation: Any, variables: dict[Any, Any]) -> Any:
    if isinstance(annotation, TypeVar):
        return variables.get(annotation, annotation)
    if variables and get_origin(annotation) and getattr(annotation, "__parameters__", ()):
        return annotation[tuple(variables.get(each, each) for each in annotation.__parameters__)]
    return annotation
