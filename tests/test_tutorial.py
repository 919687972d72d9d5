"""Follows docs/tutorial.md from top to bottom, as its reader would."""

import doctest
import shlex

from forecourt.testing import write_files
from support.manual import FILE, blocks
from support.server import CHECKOUT, forecourt, gunicorn

ADDRESS = "http://127.0.0.1:8000"


def run(folder, program, *arguments):
    if program == "curl":
        with gunicorn(folder) as server:
            return server.request(arguments[0].removeprefix(ADDRESS)).text.replace(
                server.url, ADDRESS
            )
    done = forecourt(folder, *arguments)
    assert (program, done.returncode) == ("forecourt", 0), done.stderr
    return done.stdout


def test_the_tutorial_runs_as_written(tmp_path):
    folder, flags = tmp_path, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    for kind, text in blocks(CHECKOUT / "docs/tutorial.md"):
        if kind != "console":
            write_files(folder, {FILE.match(text)[1]: text})
            continue
        for step in f"\n{text}".split("\n$ ")[1:]:
            command, _, shown = step.partition("\n")
            if command.startswith("cd "):
                folder /= command.removeprefix("cd ")
                continue
            output = run(folder, *shlex.split(command))
            assert doctest.OutputChecker().check_output(shown or "...", output, flags), output
    assert (folder / "modules/books/migrations").is_dir()
