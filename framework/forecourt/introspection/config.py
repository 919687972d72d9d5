"""Lists the configuration's values, masked, each with its origin."""

from __future__ import annotations

from collections.abc import Iterator

from forecourt.config.merge import Merged
from forecourt.config.problems import suggest
from forecourt.config.project import Project
from forecourt.config.secrets import MASK
from forecourt.introspection.declared import Data, origin_data
from forecourt.introspection.masking import Masker


def list_config(project: Project, prefix: str) -> list[Data]:
    """Return each value whose key is `prefix` or lies under it."""
    masker, found = Masker(project), []
    for key, item in _leaves(project.config._merged, ""):
        if not prefix or f"{key}.".startswith(f"{prefix}."):
            value = masker.value(item.value, key)
            earlier = item.history[-2::-1] if item.children is None else []
            found.append(
                {
                    "key": key,
                    "value": value,
                    "masked": MASK in repr(value),
                    "origin": origin_data(item.origin),
                    "overrode": [origin_data(setting.origin) for setting in earlier],
                }
            )
    if prefix and not found:
        fix = suggest(prefix, project.config, "Leave the key out to see them all.")
        raise LookupError(f"The configuration has no `{prefix}`. {fix}")
    return found


def _leaves(table: Merged, prefix: str) -> Iterator[tuple[str, Merged]]:
    for key, item in sorted(table.items(), key=lambda pair: str(pair[0])):
        if item.children:
            yield from _leaves(item, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", item
