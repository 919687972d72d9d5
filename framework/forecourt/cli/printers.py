"""Prints what the Inspector returns."""

from __future__ import annotations

import json
from collections.abc import Iterator

import click

from forecourt.cli.output import Row, file_of, section, table
from forecourt.introspection.declared import Data

_STEP_KEYS = {"name", "outcome", "final", "class", "method", "origin"}
_OBJECT_KEYS = {"preferences", "plugins", "uses"}
_WHEN = {
    "route_before": "before the routers",
    "page_matched": "only if a file page matches",
    "dispatch_before": "before the action",
    "dispatch_after": "after the action",
    "send_response_before": "before the response is sent",
    "exception": "only after an unexpected exception",
}


def print_explanation(data: Data) -> None:
    table([[f"{data['method']} {data['url']}"]])
    if mount := data["mount"]:
        section(f"Application mounted at /{mount['name']}, outside every area", _entry(mount))
    if area := data["area"]:
        section("Area", [[f"{area['name']}: {area['reason']}", file_of(area)]])
        section("Front controller", _object(data["front_controller"]))
    section("Middleware, outermost first", (r for e in data["middleware"] for r in _entry(e)))
    section("Steps", (row for step in data["steps"] for row in _step(step)))
    section(f"Routers, for {data['path']}", (r for e in data["routers"] for r in _router(e)))
    if data["action"]:
        section("Action", _action(data["action"]))
    for event, entries in data["observers"].items():
        if event in _WHEN:
            section(
                f"Observers of {event}, {_WHEN[event]}", (r for e in entries for r in _entry(e))
            )
    others = [(event, e) for event, entries in data["observers"].items() for e in entries]
    rows = (row for event, entry in others if event not in _WHEN for row in _entry(entry, event))
    section("Other observers, run only if their event is dispatched", rows)
    _print_disabled(data)
    section("Notes", ([note] for note in data["notes"]))


def print_object(data: Data) -> None:
    click.echo(f"{data['asked']} in the {data['area']} area")
    built = list(_object(data | {"plugins": []}))
    if data["extends"]:
        built.append([f"  a virtual type of {data['extends']}", ""])
    if factory := data["factory"]:
        built += [[f"  made by {factory['function']}", file_of(factory)], *_lost(factory, "    ")]
    if data["file"]:
        built.append(["  defined in", data["file"]])
    section("Built", built)
    lifetime = [f"{data['lifetime']}: {data['lifetime_reason']}", file_of(data, "lifetime_origin")]
    chain = [
        [f"{'   ' * depth}└─ {link['parameter']}: {link['class']}"]
        for depth, link in enumerate(data["lifetime_chain"])
    ]
    section("Lifetime", [lifetime, *chain])
    section("Arguments", (row for argument in data["arguments"] for row in _argument(argument)))
    section("Plugins, outermost first", _plugins(data, ""))
    _print_disabled(data)
    section("Needed by", ([name] for name in data["needed_by"]))
    section("In other areas", ([f"{area}: {cls}"] for area, cls in data["elsewhere"].items()))
    lines = (line for problem in data["problems"] for line in problem.splitlines())
    section("It cannot be built in this area", ([line] for line in lines))


def print_mermaid(data: Data) -> None:
    ids = {node["id"]: f"n{number}" for number, node in enumerate(data["nodes"])}
    click.echo("flowchart LR")
    for node in data["nodes"]:
        click.echo(f'  {ids[node["id"]]}["{_mermaid(node["id"])}<br/>{node["lifetime"]}"]')
    for edge in data["edges"]:
        arrow = "-->" if edge["how"] in ("now", "optional") else "-.->"
        click.echo(f'  {ids[edge["from"]]} {arrow}|"{_mermaid(edge["label"])}"| {ids[edge["to"]]}')


def print_routes(routes: list[Data]) -> None:
    if not routes:
        click.echo("There are no routes. `forecourt module new NAME` writes a module with one.")
        return
    rows = (
        [
            route["area"],
            ",".join(method for method in route["methods"] if method != "HEAD") or "HEAD",
            *(route[key] or "-" for key in ("path", "name", "access", "target")),
        ]
        for route in routes
    )
    table(rows, ["AREA", "METHODS", "PATH", "NAME", "ACCESS", "ANSWERED BY"])


def print_modules(modules: list[Data]) -> None:
    rows = (
        [m["name"], "on" if m["enabled"] else "off", m["reason"], m["summary"]] for m in modules
    )
    table(rows, ["MODULE", "STATE", "WHY", "WHAT"])


def print_config(values: list[Data]) -> None:
    rows = []
    for item in values:
        over = ", ".join(origin["file"] for origin in item["overrode"])
        setting = f"{item['key']} = {json.dumps(item['value'], ensure_ascii=False)}"
        rows.append([setting, f"# {file_of(item)}" + (f", over {over}" if over else "")])
    table(rows)


def _object(data: Data, indent: str = "") -> Iterator[Row]:
    is_chosen = data["preferences"] and data["origin"] == data["preferences"][-1]["origin"]
    yield [indent + data["asked"], "" if is_chosen else file_of(data)]
    yield from _customised(data, indent + "  ")


def _customised(data: Data, indent: str) -> Iterator[Row]:
    for preference in data["preferences"]:
        yield [f"{indent}-> {preference['to']}", file_of(preference)]
        yield from _lost(preference, indent + "   ")
    yield from _plugins(data, indent + "plugin ")
    yield from _uses(data, indent)


def _uses(data: Data, indent: str) -> Iterator[Row]:
    for used in data.get("uses", ()):
        yield [f"{indent}uses {used['asked']}", ""]
        yield from _customised(used, indent + "  ")


def _plugins(data: Data, lead: str) -> Iterator[Row]:
    for plugin in data["plugins"]:
        hooks = ", ".join(plugin["hooks"])
        yield [
            f"{lead}{plugin['order']} {plugin['name']}: {plugin['class']} ({hooks})",
            file_of(plugin),
        ]
        yield from _history(plugin, " " * (len(lead) + 3))


def _entry(entry: Data, remark: str = "") -> Iterator[Row]:
    yield [f"{entry['order']:>3} {entry['name']}", remark, _asked(entry), file_of(entry)]
    for text, file in (*_history(entry, ""), *_customised(entry, "")):
        yield ["", "", f"  {text}", file]


def _asked(data: Data) -> str:
    return str(data["preferences"][0]["from"] if data["preferences"] else data["class"] or "")


def _router(router: Data) -> Iterator[Row]:
    yield from _entry(router, router["answer"])
    if router["answer"] == "raised":
        yield ["", "", f"  {router['detail']}"]
    for step in router["steps"]:
        for name, text, file in _step(step):
            yield ["", "", f"  {name}: {text}" if name else f"  {text}", file]


def _step(step: Data) -> Iterator[Row]:
    ending = " (the request ends here)" if step["final"] else ""
    yield [str(step["name"]), f"{step['outcome']}{ending}", file_of(step)]
    for key, value in step.items():
        if key not in _STEP_KEYS | _OBJECT_KEYS and value not in (None, "", [], {}):
            yield ["", f"  {key}: {value if isinstance(value, str) else json.dumps(value)}", ""]
    if "method" in step or step["preferences"] or step["plugins"]:
        yield ["", "  " + ".".join(filter(None, [_asked(step), step.get("method")])), ""]
    for text, file in _customised(step, "    "):
        yield ["", text, file]


def _action(action: Data) -> Iterator[Row]:
    yield from _object(action | {"uses": []})
    if action["params"]:
        pairs = (f"{k} = {json.dumps(v, ensure_ascii=False)}" for k, v in action["params"].items())
        yield [f"  parameters: {', '.join(pairs)}"]
    if action["methods"] is not None:
        exempt = " (from any origin)" if action["csrf_exempt"] else ""
        yield [f"  methods: {', '.join(action['methods'])}{exempt}"]
        yield [f"  access: {action['access'] or 'not declared, so anyone'}"]
    yield from _uses(action, "  ")


def _argument(argument: Data) -> Iterator[Row]:
    source = file_of(argument) or argument["source"]
    members = argument["value"].get("list", ())
    if len(members) > 1 and all("object" in member for member in members):
        yield [f"{argument['name']} = a list of", source]
        yield from ([f"    {member['text']}"] for member in members)
    else:
        yield [f"{argument['name']} = {argument['text']}", source]
    yield from _lost(argument, "  ", "merged with" if argument["merged"] else "overrode")


def _history(entry: Data, indent: str) -> Iterator[Row]:
    yield from _lost(entry, indent)
    for change in entry["changed"]:
        yield [indent + change["value"], file_of(change)]
    for rule in ("before", "after"):
        if entry[rule] and not any(c["value"].startswith(rule) for c in entry["changed"]):
            yield [f'{indent}{rule} = "{entry[rule]}"', ""]


def _lost(data: Data, indent: str, verb: str = "overrode") -> Iterator[Row]:
    for loser in data["overrode"]:
        yield [f"{indent}{verb} {loser['value']}", file_of(loser)]


def _print_disabled(data: Data) -> None:
    rows = ([f"{e['kind']} {e['name']}", e["class"], file_of(e)] for e in data["disabled"])
    section("Disabled", rows)


def _mermaid(text: str) -> str:
    return "".join(f"#{ord(c)};" if c in '"<>#&`|' else c for c in text)
