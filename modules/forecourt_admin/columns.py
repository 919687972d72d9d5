"""The columns of a list."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from forecourt import suggest


@dataclass(frozen=True)
class Column:
    """A column of a list. `key` names an attribute or a key of the rows, as "room.name" does too.

    `value` works the cell out from the row instead. Such a column sorts only if the `select` has
    a column called `key`. `kind` is how it is shown; a badge takes its colour from `tones`, which
    maps a value to "good", "warn" or "bad". A column with `choices` can be filtered by them.
    """

    key: str
    label: str = ""
    _: KW_ONLY
    search: bool = False
    sort: bool = True
    value: Callable[[Any], Any] | None = None
    kind: Literal["text", "note", "number", "code", "badge", "image"] = "text"
    tones: Mapping[Any, str] | None = None
    choices: Sequence[Any] = ()

    @property
    def heading(self) -> str:
        """The label, or else the key in words."""
        return self.label or self.key.replace("_", " ").replace(".", " ").capitalize()

    def cell(self, row: Any) -> Any:
        """Return what this column shows for `row`."""
        return self.value(row) if self.value else read(row, self.key)


def read(row: Any, key: str) -> Any:
    if isinstance(row, Mapping) and key in row:
        return row[key]
    name, _, rest = key.partition(".")
    try:
        value = row[name] if isinstance(row, Mapping) else getattr(row, name)
    except (KeyError, AttributeError):
        known = list(map(str, row)) if isinstance(row, Mapping) else dir(row)
        if name in known:  # A property has failed.
            raise
        fix = suggest(name, known, "Correct the key, or give its Column a `value`.")
        raise LookupError(f"The list's rows have no `{name}`. {fix}") from None
    return read(value, rest) if rest and value is not None else value
