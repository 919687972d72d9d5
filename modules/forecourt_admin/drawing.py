"""Lays a dependency graph out in columns, for a template to draw as SVG."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

MAX_BOXES = 60
BOX_HEIGHT = 46
_ROW, _GAP, _MARGIN = 62, 48, 12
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
    start: str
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
        Arrow(
            edge["from"], _curve(boxes[edge["from"]], boxes[edge["to"]]), edge["label"], edge["how"]
        )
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
    x1, y1 = start.x + start.width, start.y + BOX_HEIGHT // 2
    x2, y2 = end.x, end.y + BOX_HEIGHT // 2
    if x2 - x1 == _GAP:
        return f"M{x1} {y1}{_bend(x1, y1, y2)}"
    # Behind a box, a longer arrow would seem to be that box's, so it runs between two rows.
    lane = y2 + _ROW // 2 if y2 <= y1 else y2 - _ROW // 2
    return f"M{x1} {y1}{_bend(x1, y1, lane)}H{x2 - _GAP}{_bend(x2 - _GAP, lane, y2)}"


def _bend(x: int, y1: int, y2: int) -> str:
    """Cross the gap that starts at `x`, from one level to another."""
    middle = x + _GAP // 2 - 4
    return f"C{middle} {y1} {middle} {y2} {x + _GAP - 8} {y2}h8"
