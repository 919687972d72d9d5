"""The types of a list operation: what to look for, and a page of what was found."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Generic, Literal, TypeVar

from msgspec import Meta

from forecourt_webapi.limits import DEFAULT_PAGE_SIZE

if TYPE_CHECKING:
    from sqlalchemy import Select
    from sqlalchemy.orm import Session

T = TypeVar("T")
U = TypeVar("U")

Comparison = Literal[
    "eq",
    "ne",
    "lt",
    "le",
    "gt",
    "ge",
    "in",
    "not_in",
    "contains",
    "starts_with",
    "null",
    "not_null",
]
Term = Annotated[str, Meta(max_length=1000)]


@dataclass(frozen=True)
class Filter:
    """A condition on one field.

    Attributes:
        value: What to compare with, as text, whatever the field's type.
        values: What to compare with for `in` and `not_in`.
    """

    field: Term
    op: Comparison = "eq"
    value: Term | None = None
    values: Annotated[list[Term], Meta(max_length=500)] = dataclasses.field(default_factory=list)


@dataclass(frozen=True)
class SearchCriteria:
    """What to look for, in which order, and which page of it.

    Attributes:
        filters: Conditions that must all hold.
        any_of: Conditions of which at least one must hold.
        sort: Names of fields. A leading `-` sorts from the highest down.
    """

    filters: Annotated[list[Filter], Meta(max_length=20)] = dataclasses.field(default_factory=list)
    any_of: Annotated[list[Filter], Meta(max_length=20)] = dataclasses.field(default_factory=list)
    sort: Annotated[list[Term], Meta(max_length=10)] = dataclasses.field(default_factory=list)
    page: Annotated[int, Meta(ge=1)] = 1
    page_size: Annotated[int, Meta(ge=1, extra={"forecourt.page_size": True})] = DEFAULT_PAGE_SIZE

    def apply(
        self, session: Session, query: Select[Any], fields: Mapping[str, Any]
    ) -> SearchResult[Any]:
        """Run a SQLAlchemy query with these criteria. `fields` maps the allowed names to columns.

        Raises InvalidInput for any other name, or for a value that does not suit its column.
        """
        from forecourt_webapi.sql import run_search  # Only those who search need SQLAlchemy.

        items, total = run_search(self, session, query, fields)
        return SearchResult(items, total, self.page, self.page_size)


@dataclass(frozen=True)
class SearchResult(Generic[T]):
    """One page of a search.

    Attributes:
        total: How many match, on all pages together.
    """

    items: list[T]
    total: int
    page: int
    page_size: int

    def map(self, convert: Callable[[T], U]) -> SearchResult[U]:
        """Return the same page with each item converted."""
        return SearchResult(list(map(convert, self.items)), self.total, self.page, self.page_size)
