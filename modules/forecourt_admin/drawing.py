"""Lays a dependency graph out in columns, for a template to draw as SVG."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

MAX_BOXES = 60
BOX_HEIGHT = 46
_ROW, _GAP, _MARGIN = 58, 48, 8
_LETTER, _PADDING, _LONGEST = 7.4, 26, 34


@dataclass(frozen=True)
class Box:
    id: str
    name: str
    lifetime: str
    x: int
    y: int
    width: int
    height: int = BOX_HEIGHT


@dataclass(frozen=True)
class Arrow:
    path: str
    label: str
    how: str


@dataclass(frozen=True)
class Drawing:
    width: int
    height: int
    boxes: list[Box]
    arrows: list[Arrow]
    left_out: int


def draw(graph: Mapping[str, Any], root: str) -> Drawing:
    """Place `root` on the left, and each class to the right of those that need it."""
    lifetimes = {node["id"]: node["lifetime"] for node in graph["nodes"]}
    needs: dict[str, list[str]] = {name: [] for name in (root, *lifetimes)}
    for edge in graph["edges"]:
        needs[edge["from"]].append(edge["to"])
    shown = _nearest(root, needs)
    columns = _columns(root, {name: [n for n in needs[name] if n in shown] for name in shown})

    boxes: dict[str, Box] = {}
    x = _MARGIN
    for column in columns:
        width = int(max(len(_short(name)) for name in column) * _LETTER) + _PADDING
        width = max(width, 84)
        wanted = {name: _level(name, needs, boxes) for name in column}
        y = _MARGIN
        for name in sorted(column, key=wanted.__getitem__):
            y = max(y, wanted[name])
            boxes[name] = Box(name, _short(name), lifetimes.get(name) or "", x, y, width)
            y += _ROW
        x += width + _GAP
    arrows = [
        Arrow(_curve(boxes[edge["from"]], boxes[edge["to"]]), edge["label"], edge["how"])
        for edge in graph["edges"]
        if edge["from"] in boxes and edge["to"] in boxes and edge["from"] != edge["to"]
    ]
    height = max(box.y for box in boxes.values()) + BOX_HEIGHT + _MARGIN
    return Drawing(x - _GAP + _MARGIN, height, [*boxes.values()], arrows, len(needs) - len(boxes))


def _nearest(root: str, needs: Mapping[str, list[str]]) -> list[str]:
    found = [root]
    for name in found:
        found += [needed for needed in dict.fromkeys(needs[name]) if needed not in found]
    return found[:MAX_BOXES]


def _columns(root: str, needs: Mapping[str, list[str]]) -> list[list[str]]:
    # A Lazy can close a cycle. The order in which a walk leaves each class breaks it.
    left: list[str] = []
    seen: set[str] = set()

    def walk(name: str) -> None:
        seen.add(name)
        for needed in needs[name]:
            if needed not in seen:
                walk(needed)
        left.append(name)

    walk(root)
    depth = dict.fromkeys(needs, 0)
    for name in reversed(left):
        for needed in needs[name]:
            if left.index(needed) < left.index(name):
                depth[needed] = max(depth[needed], depth[name] + 1)
    return [[n for n in needs if depth[n] == column] for column in range(max(depth.values()) + 1)]


def _level(name: str, needs: Mapping[str, list[str]], placed: Mapping[str, Box]) -> int:
    return min((box.y for box in placed.values() if name in needs[box.id]), default=_MARGIN)


def _short(name: str) -> str:
    short = name.rpartition(":")[2]
    return short if len(short) <= _LONGEST else short[: _LONGEST - 1] + "…"


def _curve(start: Box, end: Box) -> str:
    is_forward = end.x > start.x
    x1, x2 = (start.x + start.width, end.x) if is_forward else (start.x, end.x + end.width)
    y1, y2 = start.y + BOX_HEIGHT // 2, end.y + BOX_HEIGHT // 2
    # The turn is made in the first gap, so that a long arrow runs level behind the boxes.
    turn = _GAP - 10 if is_forward else 10 - _GAP
    middle = x1 + turn // 2
    return f"M{x1} {y1}C{middle} {y1} {middle} {y2} {x1 + turn} {y2}H{x2}"
