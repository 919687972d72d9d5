import shutil

import pytest

from forecourt.testing import TestApplication
from support.admin import FAST_HASHES, SECRET, Visitor, add_user
from support.postgres import db_url, postgres_url  # noqa: F401
from support.server import CHECKOUT, forecourt


@pytest.fixture(scope="session")
def installed_demo(tmp_path_factory):
    """The var/ folder of a demo that has its content, and the administrator ada."""
    var = tmp_path_factory.mktemp("demo") / "var"
    paths = {"var": str(var), "pub": str(var.parent / "pub")}
    app = TestApplication(CHECKOUT, {"paths": paths, "security": {"secret": SECRET}} | FAST_HASHES)
    add_user(app.install(), "ada", "*")
    app.close()
    env = {f"FORECOURT__PATHS__{name.upper()}": path for name, path in paths.items()}
    env["FORECOURT__SECURITY__SECRET"] = SECRET
    done = forecourt(CHECKOUT, "content", "import", "app/content.toml", env=env)
    assert done.returncode == 0, done.stderr
    return var


@pytest.fixture
def demo(forecourt_app, installed_demo, tmp_path):
    var = shutil.copytree(installed_demo, tmp_path / "var")
    return forecourt_app(CHECKOUT, config={"paths": {"var": str(var)}} | FAST_HASHES)


@pytest.fixture
def ada(demo):
    return Visitor(demo).log_in("ada")


@pytest.fixture
def office(forecourt_app):
    """Make a project with the admin alone, and the administrator ada."""

    def make(files=None, config=None, modules=()):
        config = FAST_HASHES | (config or {})
        app = forecourt_app(files=files, modules=["forecourt_admin", *modules], config=config)
        add_user(app.install(), "ada", "*")
        return app

    return make
