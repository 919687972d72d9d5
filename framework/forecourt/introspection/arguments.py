"""Describes what each parameter of a constructor or a factory is given."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from forecourt.config.merge import Merged, Setting, dotted, spell
from forecourt.di.catalog import Catalog
from forecourt.di.formats import directive
from forecourt.di.plan import Constant, Need, Node, Value
from forecourt.di.signatures import EMPTY
from forecourt.introspection.declared import Data, origin_data
from forecourt.introspection.masking import Masker


def argument_data(node: Node, catalog: Catalog, masker: Masker) -> list[Data]:
    """Return the planned arguments, then the parameters that keep their defaults."""
    found: list[Data] = []
    for argument in node.arguments:
        declared = argument.declared or Merged()
        value = _value(argument.value, declared.value, argument.name, masker)
        found.append(
            {
                "name": argument.name,
                "source": "declared" if declared else "injected",
                "value": value,
                "text": _text(value),
                "origin": origin_data(declared.origin) if declared else None,
                # Tables merge, so an earlier file's table is added to, and not overridden.
                "merged": declared.children is not None,
                "overrode": [_lost(s, argument.name, masker) for s in declared.history[-2::-1]],
            }
        )
    planned = {argument.name for argument in node.arguments}
    for parameter in catalog.parameters(node.maker) if node.maker else ():
        if parameter.name not in planned and parameter.default is not EMPTY:
            value = {"value": masker.value(parameter.default, parameter.name)}
            found.append(
                {"name": parameter.name, "source": "default", "value": value, "text": _text(value)}
                | {"origin": None, "merged": False, "overrode": []}
            )
    return found


def _value(value: Value, written: Any, name: str, masker: Masker) -> Data:
    """`written` is what the file says, which alone knows that a value is the configuration's."""
    if isinstance(value, Need):
        return {"object": value.node.name, "asked": spell(value.asked), "how": value.how}
    if isinstance(value, Constant):
        if directive(written) != "config":
            return {"value": masker.value(value.value, name)}
        key = str(written["config"])
        return {"value": masker.value(masker.value(value.value, key), name), "config": key}
    parts = dict(enumerate(written)) if isinstance(written, list) else written or {}
    if value.kind is dict:
        return {
            "table": {
                spell(key): _value(member, parts.get(key), f"{name}.{key}", masker)
                for key, member in value.members.items()
            }
        }
    members = (_value(each, parts.get(i), name, masker) for i, each in value.members.items())
    return {"list": [member | {"text": _text(member)} for member in members]}


def _text(value: Data) -> str:
    if "table" in value:
        pairs = (f"{dotted([key])} = {_text(member)}" for key, member in value["table"].items())
        return "{ " + ", ".join(pairs) + " }" if value["table"] else "{}"
    if "list" in value:
        return "[" + ", ".join(map(_text, value["list"])) + "]"
    if "object" in value:
        chain = " -> ".join(dict.fromkeys([value["asked"], value["object"]]))
        forms = {"lazy": "Lazy[{}]", "factory": "Factory[{}]", "optional": "{} | None"}
        return forms.get(value["how"], "{}").format(chain)
    text = "None" if value["value"] is None else json.dumps(value["value"], ensure_ascii=False)
    return f"{text} (config {value['config']})" if "config" in value else text


def _lost(setting: Setting, name: str, masker: Masker) -> Data:
    written = setting.value
    if isinstance(written, Mapping) and (kind := directive(written)) in ("object", "config"):
        text = f'{{ {kind} = "{spell(written[kind])}" }}'
    else:
        inner = written["literal"] if directive(written) == "literal" else written
        text = json.dumps(masker.value(inner, name), ensure_ascii=False)
    return {"value": text, "origin": origin_data(setting.origin)}
