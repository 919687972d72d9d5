"""The manual's examples run, and its links lead somewhere.

A code block whose first line is a comment with a path is that file. A `pycon` block is a doctest,
run in a project made of the page's files, with `app`, `Client` and `shell` at hand.
"""

import ast
import doctest
import importlib
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from forecourt.testing import Client
from support.manual import BLOCK, FILE, blocks
from support.server import CHECKOUT

PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]


def shell(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | {"PATH": path, "PYTEST_ADDOPTS": "-p no:schemathesis"}
    done = subprocess.run(command, shell=True, env=env, capture_output=True, text=True)
    print(done.stdout + (done.stderr if done.returncode else ""), end="")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_parse_and_import_only_what_exists(page):
    for kind, text in blocks(page):
        if kind == "toml":
            tomllib.loads(text)
        for node in ast.walk(ast.parse(text)) if kind == "python" else ():
            if isinstance(node, ast.ImportFrom) and node.module.startswith("forecourt"):
                public = importlib.import_module(node.module).__all__
                assert {alias.name for alias in node.names} <= set(public)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text())
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```pycon" in page.read_text()], ids=lambda page: page.name
)
def test_sessions_run_as_shown(page, forecourt_app, monkeypatch):
    found = [(FILE.match(text), text) for _, text in blocks(page)]
    app = forecourt_app(files={name[1]: text for name, text in found if name})
    monkeypatch.chdir(app.root)
    monkeypatch.syspath_prepend(app.root)
    session = "\n".join(text for kind, text in blocks(page) if kind == "pycon")
    names = {"app": app, "Client": Client, "shell": shell}
    test = doctest.DocTestParser().get_doctest(session, names, page.name, str(page), 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.DocTestRunner(optionflags=flags).run(test).failed == 0
