"""Who declared what: origins, overrides and entries of lists, as plain data."""

from __future__ import annotations

import json
from typing import Any

from forecourt.config.entries import Entry
from forecourt.config.merge import Merged, spell
from forecourt.config.problems import Origin, Problem

Data = dict[str, Any]


def origin_data(origin: Origin | str | None) -> Data | None:
    if isinstance(origin, Origin):
        return {"file": origin.file, "key": origin.key}
    return None if origin is None else {"file": str(origin), "key": ""}


def overridden(item: Merged) -> list[Data]:
    """Return the references that lost to the one in `item`, the latest first."""
    return [
        {"value": spell(setting.value), "origin": origin_data(setting.origin)}
        for setting in item.history[-2::-1]
    ]


def entry_data(entry: Entry) -> Data:
    declared = entry.declared
    own = declared["class"].history[-1].source
    return {
        "name": entry.name,
        "class": spell(entry.target),
        "order": entry.order,
        "before": declared.get("before") or None,
        "after": declared.get("after") or None,
        "origin": origin_data(entry.origin),
        "overrode": overridden(declared["class"]),
        "changed": [
            {"value": f"{field} = {json.dumps(item.value)}", "origin": origin_data(item.origin)}
            for field, item in declared.items()
            if item.history[-1].source != own
        ],
    }


def disabled_entries(table: Merged, kind: str) -> list[Data]:
    """Return the entries of a list that some file has switched off."""
    return [
        {
            "kind": kind,
            "name": name,
            "class": spell(item.get("class")),
            "origin": origin_data(item["disabled"].origin),
        }
        for name, item in table.items()
        if item.get("disabled") and "class" in item
    ]


def problem_data(problem: Problem) -> Data:
    return {
        "severity": problem.severity,
        "cause": problem.cause,
        "fix": problem.fix,
        "details": list(problem.details),
        "areas": list(problem.areas),
        "origin": origin_data(problem.origin),
    }
