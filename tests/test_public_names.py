"""The public names are held to a list, and a stock module uses only those."""

import ast
import importlib

import pytest

from support.server import CHECKOUT


def imports(module):
    for file in module.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                yield from ((node.module or "", alias.name) for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from ((alias.name, None) for alias in node.names)


def is_public(source, name):
    return "." not in source and name in (None, *importlib.import_module(source).__all__)


@pytest.mark.parametrize("module", sorted(CHECKOUT.glob("modules/*_*/")), ids=lambda m: m.name)
def test_a_module_imports_only_public_names_from_the_core_and_from_other_modules(module):
    private = {
        (source, name)
        for source, name in imports(module)
        if source.startswith("forecourt") and source.partition(".")[0] != module.name
        if not is_public(source, name)
    }
    assert private == set()


def test_the_public_names_are_those_that_are_promised():
    """Add to the list freely. Taking a name out breaks programs that were written against it."""
    stock = sorted(folder.name for folder in CHECKOUT.glob("modules/forecourt_*/"))
    found = {
        f"{package}.{name}"
        for package in ("forecourt", "forecourt.testing", *stock)
        for name in getattr(importlib.import_module(package), "__all__", ())
        if hasattr(importlib.import_module(package), name)
    }
    assert found == set((CHECKOUT / "tests/public_names.txt").read_text().split())
