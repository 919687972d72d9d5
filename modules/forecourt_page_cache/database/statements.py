"""Works out, once for each compiled statement, what it reads and what it writes."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import (
    Alias,
    BinaryExpression,
    BindParameter,
    BooleanClauseList,
    ColumnClause,
    Grouping,
    Join,
    Select,
    Table,
    TableClause,
    TextClause,
)
from sqlalchemy.sql import operators, visitors

from forecourt_page_cache.database import keys
from forecourt_page_cache.entries import EVERYTHING

_MOST_KEYS = 50
_NAME = r'(?:(?:"[^"]+"|\w+)\.)?("[^"]+"|\w+)'
_SOURCE = re.compile(rf'\b(?:FROM|JOIN)\s[\s(]*{_NAME}|, ("[^"]+"|[a-z_]\w*+)(?![.(])')
_TARGET = re.compile(
    r"\b(?:INTO|DELETE\s+FROM|(?<!FOR )(?<!DO )(?<!KEY )UPDATE(?:\s+OR\s+\w+)?)"
    rf"\s+(?:ONLY\s+)?{_NAME}",
    re.IGNORECASE,
)
_NOISE = re.compile(r"'[^']*'|--[^\n]*|/\*.*?\*/", re.DOTALL)
_SIMPLE = re.compile(r"[\w*]+|count\(\*\)")
_CONTROL = {"begin", "commit", "rollback", "savepoint", "release", "set", "pragma", "lock", "show"}
_CONTROL |= {"vacuum", "analyze", "explain", "create", "reindex", "listen", "notify", ""}


@dataclass(frozen=True)
class Source:
    """A table that is read. With a `key`, `binds` has the parameter for each of its columns."""

    table: str
    fixed: frozenset[str]
    key: keys.Key = ()
    binds: tuple[tuple[str, bool], ...] = ()

    def tags(self, parameters: Mapping[str, Any]) -> set[str]:
        choices = [_values(parameters, name, is_list) for name, is_list in self.binds]
        if choices and 0 < math.prod(map(len, choices)) <= _MOST_KEYS:
            tags = {keys.row_tag(self.key, values) for values in itertools.product(*choices)}
            if None not in tags:
                return {keys.unknown_rows(self.table), *filter(None, tags)}
        return {keys.whole(self.table)}


@dataclass(frozen=True)
class Analysis:
    """`target` is the one table of a plain INSERT, UPDATE or DELETE; `drops` is any other write."""

    sources: tuple[Source, ...] = ()
    is_opaque: bool = False
    target: str | None = None
    drops: set[str] = field(default_factory=set)


def analyse(compiled: Any, sql: str) -> Analysis:
    """`compiled` is None for SQL that was handed straight to the driver."""
    statement = getattr(compiled, "statement", None)
    is_dml = getattr(statement, "is_dml", False)
    if not is_dml and not getattr(statement, "is_select", False):
        return _of_text(sql)
    written = _written(sql) if not sql.startswith(("SELECT", "(")) else set()
    if is_dml and len(written) == 1:
        return Analysis(target=written.pop())
    if is_dml or written:
        return Analysis(is_opaque=True, drops=_drops(written))
    # For the ORM this is the statement with its joins and eager loads filled in.
    core = getattr(compiled.compile_state, "statement", statement)
    elements = [*visitors.iterate(statement), *visitors.iterate(core)]
    tables = {each.name.lower(): each for each in elements if isinstance(each, TableClause)}
    if not tables or any(map(_is_text, elements)):
        return Analysis(is_opaque=True)
    is_flat = isinstance(core, Select) and sql.count("SELECT") == 1
    aliased = {getattr(e.element, "name", "").lower() for e in elements if isinstance(e, Alias)}
    equal = dict(_equalities(getattr(core, "whereclause", None), compiled)) if is_flat else {}
    for join in (each for each in elements if is_flat and isinstance(each, Join) and not each.full):
        # Rows on the right that do not meet the condition have no say, even in a left join.
        right = join.right.name if isinstance(join.right, Table) else None
        equal |= {at: bind for at, bind in _equalities(join.onclause, compiled) if at[0] == right}
    sources = [_source(t, {} if name in aliased else equal) for name, t in tables.items()]
    # What the ORM adds to a subquery shows only in the SQL. A name too many does no harm.
    named = {(a or b).strip('"').lower() for a, b in _SOURCE.findall(sql)} if not is_flat else set()
    sources += [Source(name, frozenset()) for name in named - tables.keys() - {"select"}]
    return Analysis(tuple(sources))


def _of_text(sql: str) -> Analysis:
    code = _NOISE.sub(" ", sql)
    verb = "".join(re.findall(r"^[\s(]*(\w+)", code)).lower()
    if verb in _CONTROL:
        return Analysis()
    written = _written(code)
    if verb in ("select", "values", "table", "with") and not written:
        return Analysis(is_opaque=True)
    return Analysis(is_opaque=True, drops=_drops(written))


def _written(sql: str) -> set[str]:
    return {name.strip('"').lower() for name in _TARGET.findall(_NOISE.sub(" ", sql))}


def _drops(tables: set[str]) -> set[str]:
    return {tag for table in tables for tag in keys.all_of(table)} or {EVERYTHING}


def _is_text(element: Any) -> bool:
    if isinstance(element, ColumnClause) and element.is_literal:
        return not _SIMPLE.fullmatch(element.name)
    return isinstance(element, TextClause)


def _equalities(clause: Any, compiled: Any) -> Iterator[tuple[tuple[str, str], tuple[str, bool]]]:
    """Yield each column that every row of the result must have equal to a parameter."""
    if isinstance(clause, Grouping):
        yield from _equalities(clause.element, compiled)
    elif isinstance(clause, BooleanClauseList) and clause.operator is operators.and_:
        for each in clause.clauses:
            yield from _equalities(each, compiled)
    elif isinstance(clause, BinaryExpression) and clause.operator in (
        operators.eq,
        operators.in_op,
    ):
        for column, bind in ((clause.left, clause.right), (clause.right, clause.left)):
            table = getattr(column, "table", None)
            is_bound = isinstance(bind, BindParameter) and bind in compiled.bind_names
            if isinstance(table, Table) and is_bound:
                yield (table.name, column.name), (compiled.bind_names[bind], bind.expanding)


def _source(table: TableClause, equal: dict[tuple[str, str], tuple[str, bool]]) -> Source:
    if not isinstance(table, Table):
        return Source(table.name, frozenset())
    fixed = frozenset(map(keys.cascading, keys.parents_of(table)))
    for key in keys.keys_of(table):
        if all((table.name, column.name) in equal for column in key):
            return Source(table.name, fixed, key, tuple(equal[table.name, c.name] for c in key))
    return Source(table.name, fixed)


def _values(parameters: Mapping[str, Any], name: str, is_list: bool) -> list[Any]:
    if not is_list:
        return [parameters[name]] if name in parameters else []
    names = itertools.takewhile(
        parameters.__contains__, (f"{name}_{n}" for n in itertools.count(1))
    )
    return [parameters[each] for each in names]
