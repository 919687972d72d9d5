"""Applies search criteria to a SQLAlchemy query."""

from __future__ import annotations

import enum
import operator
from collections.abc import Mapping
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.orm import Session

from forecourt import suggest
from forecourt_webapi.errors import InvalidInput
from forecourt_webapi.scalars import Rejected, choice_converter, scalar_converter
from forecourt_webapi.shapes import INT_RANGE, Choice, Scalar
from forecourt_webapi.text import text_reader

if TYPE_CHECKING:
    from forecourt_webapi.search import Filter, SearchCriteria

_COMPARABLE = (str, int, float, bool, Decimal, date, datetime, UUID)


def run_search(
    criteria: SearchCriteria, session: Session, query: sa.Select[Any], fields: Mapping[str, Any]
) -> tuple[list[Any], int]:
    """Return the page's rows, and the number of rows on all pages."""
    wrong: dict[str, str] = {}
    clauses: dict[str, list[Any]] = {"filters": [], "any_of": [], "sort": []}
    for group, found in clauses.items():
        for index, item in enumerate(getattr(criteria, group)):
            try:
                found.append(_order(item, fields) if group == "sort" else _condition(item, fields))
            except Rejected as error:
                wrong |= {f"{group}[{index}]{path}": text for path, text in error.found.items()}
    if wrong:
        raise InvalidInput(wrong)
    query = query.where(*clauses["filters"])
    if clauses["any_of"]:
        query = query.where(sa.or_(*clauses["any_of"]))
    counting = sa.select(sa.func.count()).select_from(query.order_by(None).subquery())
    total, skipped = session.scalar(counting) or 0, (criteria.page - 1) * criteria.page_size
    if skipped >= total:
        return [], total
    if clauses["sort"]:
        query = query.order_by(None).order_by(*clauses["sort"])
    query = query.order_by(*_tie_breakers(query)).offset(skipped).limit(criteria.page_size)
    result = session.execute(query)
    if len(query.column_descriptions) > 1:
        return list(result), total
    return list(result.unique().scalars() if _entity(query) else result.scalars()), total


def _entity(query: sa.Select[Any]) -> Any:
    """Return the model that the query selects whole, if it does."""
    first = query.column_descriptions[0]
    return first.get("entity") if first["expr"] is first.get("entity") else None


def _tie_breakers(query: sa.Select[Any]) -> list[Any]:
    """Without a total order, a row could be on two pages or on none."""
    if (entity := _entity(query)) is None:
        return [c for c in query.selected_columns if not isinstance(c.type, sa.JSON)]
    mapper = sa.inspect(entity).mapper
    return [getattr(entity, mapper.get_property_by_column(c).key) for c in mapper.primary_key]


def _column(name: str, fields: Mapping[str, Any], path: str) -> Any:
    if name not in fields:
        fix = suggest(name, fields, f"Use one of: {', '.join(fields)}.")
        raise Rejected({path: f"`{name[:100]}` cannot be searched or sorted by. {fix}"})
    return fields[name]


def _order(term: str, fields: Mapping[str, Any]) -> Any:
    column = _column(term.removeprefix("-"), fields, "")
    return (column.desc() if term.startswith("-") else column.asc()).nulls_last()


def _condition(wanted: Filter, fields: Mapping[str, Any]) -> Any:
    column, op = _column(wanted.field, fields, ".field"), wanted.op
    if op in ("null", "not_null"):
        return column.is_(None) if op == "null" else column.is_not(None)
    if op in ("in", "not_in"):
        if wanted.value is not None:
            raise Rejected({".value": f"`{op}` takes `values`, and no `value`."})
        values = [_value(column, text, f".values[{n}]") for n, text in enumerate(wanted.values)]
        return column.in_(values) if op == "in" else column.not_in(values) | column.is_(None)
    if wanted.value is None or wanted.values:
        raise Rejected({".value": f"`{op}` takes one `value`, and no `values`."})
    if op in ("contains", "starts_with"):
        if _shape(column).cls is not str or isinstance(column.type, (sa.Enum, sa.Uuid)):
            raise Rejected({".op": f"`{op}` is for text, and `{wanted.field}` is not text."})
        match = column.icontains if op == "contains" else column.istartswith
        return match(_text(wanted.value, ".value"), autoescape=True)
    value = _value(column, wanted.value, ".value")
    return column.is_distinct_from(value) if op == "ne" else getattr(operator, op)(column, value)


def _text(text: str, path: str) -> str:
    if "\0" in text:
        raise Rejected({path: "A database cannot look for a NUL character."})
    return text


def _value(column: Any, text: str, path: str) -> Any:
    shape, kind = _shape(column), column.type
    convert = scalar_converter(shape) if isinstance(shape, Scalar) else choice_converter(shape)
    try:
        value = convert(text_reader(shape)(_text(text, "")), 0)
        if isinstance(value, datetime):
            value = value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)
            if isinstance(kind, sa.DateTime) and not kind.timezone:
                value = value.replace(tzinfo=None)
    except Rejected as error:
        raise Rejected({path: error.found[""]}) from None
    except OverflowError:
        raise Rejected({path: "This time is out of range."}) from None
    if isinstance(kind, sa.Uuid) and not kind.as_uuid:
        value = str(value)
    # PostgreSQL would cast the value to the column's own width, and fail if it does not fit.
    return sa.literal(value, sa.BigInteger() if isinstance(kind, sa.Integer) else kind)


def _shape(column: Any) -> Scalar | Choice:
    kind = column.type
    cls = UUID if isinstance(kind, sa.Uuid) else _python_type(kind)
    if issubclass(cls, enum.Enum):
        return Choice("", str, {str(member.value): member for member in cls})
    if isinstance(kind, sa.Enum):
        return Choice("", str, {name: name for name in kind.enums})
    if cls not in _COMPARABLE:
        fix = "Give it a type with `type_coerce`, or its type a `python_type`."
        raise TypeError(f"A search cannot compare {column}, whose type is {kind!r}. {fix}")
    return Scalar(cls, dict(zip(("ge", "le"), INT_RANGE, strict=True)) if cls is int else {})


def _python_type(kind: Any) -> type:
    try:
        cls: type = kind.python_type
    except NotImplementedError:
        cls = object
    is_wrapper = cls is object and isinstance(kind, sa.TypeDecorator)
    return _python_type(kind.impl_instance) if is_wrapper else cls
