"""Runs each page's code-behind, and files the pages by path."""

from __future__ import annotations

import hashlib
import os
import sys
import traceback
import types
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from forecourt import Origin, Problem, Project, Request, read_text
from forecourt_pages.action import FilePage, ShowPage
from forecourt_pages.folders import PageFile
from forecourt_pages.signature import PageFunction

_RULES = ("methods", "access", "csrf_exempt")


@dataclass(frozen=True)
class PageTable:
    """`starts` has the first segment of every path, so that most URLs are declined at once."""

    by_path: Mapping[str, list[FilePage]]
    starts: frozenset[str]
    stamp: object
    problems: tuple[Problem, ...]


def stamp_of(files: Iterable[PageFile]) -> object:
    """Return what differs once a page is added or removed, or its code is edited."""
    return [(f, f.code and ((s := f.code.stat()).st_mtime_ns, s.st_size)) for f in files]


def load_pages(project: Project, files: list[PageFile]) -> PageTable:
    by_path: dict[str, list[FilePage]] = {}
    problems, stamp = [], stamp_of(files)
    for file in files:
        try:
            page = _page(file, _run(file.code) if file.code else {})
        except Exception as error:
            problems.append(_problem(error, file.code or file.file, project))
        else:
            by_path.setdefault(file.path, []).append(page)
    starts = frozenset(path[1:].partition("/")[0] for path in by_path)
    return PageTable(by_path, starts, stamp, tuple(problems))


def origin_of(file: Path, project: Project) -> Origin:
    return Origin(os.path.relpath(file, project.root))


def _run(code: Path) -> Mapping[str, Any]:
    name = hashlib.sha256(os.fsencode(code)).hexdigest()[:12]
    module = types.ModuleType(f"forecourt_pages.code_behind_{name}")
    module.__file__ = str(code)
    # Dataclasses, and the object manager, look a class's module up by its name.
    sys.modules[module.__name__] = module
    data = code.read_bytes()
    source = read_text(code) if b"\0" in data else data  # Python itself reads all but UTF-16.
    exec(compile(source, code, "exec", dont_inherit=True), vars(module))
    return vars(module)


def _page(file: PageFile, code: Mapping[str, Any]) -> FilePage:
    data = code.get("data", {})
    if not isinstance(data, Mapping):
        raise TypeError(f"`data` must be a dict, but it is a {type(data).__qualname__}")
    function = PageFunction(code["page"]) if "page" in code else None
    rules = {name: code[name] for name in _RULES if name in code}
    if function and Request in function.services.values():
        rules.setdefault("methods", ("GET", "POST"))
    if isinstance(rules.get("methods"), str):
        rules["methods"] = (rules["methods"],)
    _check_rules(rules)
    action = type("ShowPage", (ShowPage,), {**rules, "__module__": ShowPage.__module__})
    return FilePage(file, action if rules else ShowPage, data, function)


def _check_rules(rules: Mapping[str, Any]) -> None:
    access, methods = rules.get("access", "anonymous"), rules.get("methods", ())
    if not access or not isinstance(access, str):
        raise TypeError('`access` must be "anonymous", "authenticated" or a resource')
    if not isinstance(rules.get("csrf_exempt", False), bool):
        raise TypeError("`csrf_exempt` must be True or False")
    if not isinstance(methods, Collection) or not all(isinstance(m, str) for m in methods):
        raise TypeError('`methods` must be a list of names, such as ["GET", "POST"]')


def _problem(error: Exception, file: Path, project: Project) -> Problem:
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(file)]
    return Problem(
        "error",
        origin_of(file, project),
        f"A page's code cannot be used: {type(error).__name__}: {error}.",
        "Correct it, or start the name of its .html file with `_` to take the page down.",
        tuple(f"line {frame.lineno}: {frame.line}" for frame in frames[-1:]),
    )
