"""Configuration from environment variables, such as FORECOURT__HTTP__MAX_BODY=1024."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from forecourt.config.merge import Document, Merged, Source
from forecourt.config.problems import Origin, Problems

PREFIX = "FORECOURT__"
TRUE_WORDS = frozenset({"1", "true", "yes", "on"})
FALSE_WORDS = frozenset({"0", "false", "no", "off", ""})


def environment_documents(
    environ: Mapping[str, str], files: Merged, problems: Problems
) -> Iterator[Document]:
    """Yield a document for each variable, typed like the value in `files` that it overrides."""
    for name in sorted(environ):
        if not name.startswith(PREFIX):
            continue
        path, item = [], files
        for part in name.removeprefix(PREFIX).lower().split("__"):
            path.append(next((key for key, _ in item.items() if key.lower() == part), part))
            item = item[path[-1]]
        model = True if path[0] == "modules" and len(path) == 2 else item.value
        label = f"environment variable {name}"
        try:
            value = _like(model, environ[name])
        except ValueError:
            problems.error(
                Origin(label, ".".join(path)),
                f"The variable overrides {kind_of(model)}, and its value is not one.",
                f"Set it to {kind_of(model)}, or unset it.",
            )
            continue
        for key in reversed(path):
            value = {key: value}
        yield Document(Source(label), value)


def kind_of(value: Any) -> str:
    """Name the kind of a configuration value, in the words of an error message."""
    kinds: dict[Any, str] = {
        bool: "true or false",
        int: "a whole number",
        float: "a number",
        str: "a string",
        (list, tuple): "a list",
        Mapping: "a table",
    }
    fallback = f"a {type(value).__name__}"
    return next((words for kind, words in kinds.items() if isinstance(value, kind)), fallback)


def _like(model: Any, text: str) -> Any:
    if model is None or isinstance(model, str):
        return text
    text = text.strip()
    if isinstance(model, bool):
        if text.lower() not in TRUE_WORDS | FALSE_WORDS:
            raise ValueError(text)
        return text.lower() in TRUE_WORDS
    if isinstance(model, (int, float)):
        return type(model)(text)
    if isinstance(model, (list, tuple)) and not text.startswith("["):
        return [_like(model[0] if model else "", p.strip()) for p in text.split(",") if p.strip()]
    value = tomllib.loads(f"value = {text}")["value"]
    if kind_of(value) != kind_of(model):
        raise ValueError(text)
    return value
