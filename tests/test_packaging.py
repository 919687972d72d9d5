"""Installs Forecourt as users do, away from the checkout. Needs the package index, and a minute."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile

import pytest

from support.server import CHECKOUT, gunicorn

CLEAN = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "FORECOURT__", "GIT_"))}


def run(folder, *command):
    done = subprocess.run(
        list(map(str, command)), cwd=folder, env=CLEAN, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy of the checkout as a repository of its own, since a build writes into its source."""
    copy = tmp_path / "source"
    names = run(CHECKOUT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    for name in names.split("\0"):
        if (CHECKOUT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, copy / name)
    run(copy, "git", "init", "-q")
    run(copy, "git", "add", "-A")
    author = ("-c", "user.name=test", "-c", "user.email=test@localhost")
    run(copy, "git", *author, "-c", "commit.gpgsign=false", "commit", "-qm", "Copy the checkout")
    return copy


def install_and_serve(folder, source, requirement, monkeypatch):
    venv.create(folder / "venv")
    python, command = folder / "venv/bin/python", folder / "venv/bin/forecourt"
    run(
        folder,
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-compile",
        requirement,
    )
    shutil.rmtree(source)
    shop = folder / "shop"
    run(folder, command, "new", "shop")
    run(shop, command, "module", "new", "acme_blog")
    run(shop, command, "setup")
    assert "Checked 17 modules" in run(shop, command, "check", "--strict")
    run(shop, python, "pub/cron.py")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "executable", str(python))
        patch.delenv("PYTHONPATH", raising=False)
        with gunicorn(shop, "--preload") as server:
            assert "It works" in server.request("/").text
            assert "Hello, world!" in server.request("/acme_blog").text
            assert server.request("/rest/schema").status == 200
            assert server.request("/admin").status in (302, 303)


def test_the_wheel_has_every_file_but_the_demo_and_runs_a_new_project(
    tmp_path, source, monkeypatch
):
    tracked = run(source, "git", "ls-files", "-z", "framework", "modules/forecourt_*").split("\0")
    run(source, sys.executable, "-m", "build", "--outdir", tmp_path / "dist")
    (wheel,) = tmp_path.glob("dist/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert shipped == {name.partition("/")[2] for name in tracked if name}
    assert all(f"{name.partition('/')[0]}/py.typed" in shipped for name in shipped)
    install_and_serve(tmp_path, source, wheel, monkeypatch)


def test_an_install_from_git_runs_a_new_project(tmp_path, source, monkeypatch):
    install_and_serve(tmp_path, source, f"git+{source.as_uri()}", monkeypatch)
