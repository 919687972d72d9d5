"""The inspector: `forecourt explain`, `di` and `module list`, in the browser."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

from forecourt import Action, Inspector
from forecourt_admin import Admin, Button, Column, ListPage, Screen
from forecourt_admin.drawing import draw

_METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


@dataclass
class _Inspection(Action):
    access = "admin.inspector"

    inspector: Inspector
    admin: Admin

    def screen(self, name: str, context: dict[str, Any]) -> Screen:
        context["di_url"] = functools.partial(self.admin.url, Di)
        return Screen("Inspector", f"forecourt_admin::inspector/{name}", context, tabs=_TABS)


class Index(_Inspection):
    def execute(self, url: str = "", method: str = "GET") -> Screen:
        method = method if method in _METHODS else "GET"
        context: dict[str, Any] = {"address": url, "method": method, "methods": _METHODS}
        if url := url.strip():
            try:
                context["report"] = self.inspector.explain(url, method)
            except LookupError as error:
                context["problem"] = str(error)
        return self.screen("explain.html", context)


class Di(_Inspection):
    def execute(self, name: str = "", area: str = "frontend") -> Screen:
        areas = [found["name"] for found in self.inspector.areas()]
        area = area if area in areas else "frontend"
        known = sorted(node["id"] for node in self.inspector.graph(None, area)["nodes"])
        context: dict[str, Any] = {"name": name, "area": area, "areas": areas, "known": known}
        if name := name.strip():
            try:
                report, graph = self.inspector.di(name, area), self.inspector.graph(name, area)
                context.update(report=report, drawing=draw(graph, graph["nodes"][0]["id"]))
            except LookupError as error:
                context["problem"] = str(error)
        return self.screen("di.html", context)


class Modules(_Inspection):
    def execute(self) -> ListPage:
        columns = [
            Column("name", "Module", search=True, kind="code"),
            Column("summary", search=True, sort=False),
            Column(
                "state",
                value=lambda module: "enabled" if module["enabled"] else "off",
                kind="badge",
                tones={"enabled": "good"},
            ),
            Column("reason", "Why", sort=False, kind="note"),
            Column("depends", "Depends on", sort=False, kind="note"),
        ]
        return ListPage("Inspector", self.inspector.modules(), columns, tabs=_TABS)


_TABS = (Button("Addresses", Index), Button("Classes", Di), Button("Modules", Modules))
