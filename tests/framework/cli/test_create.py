import json
import subprocess
import sys
import tomllib

import jsonschema
import pytest
from click.testing import CliRunner

from forecourt import read_toml
from forecourt.cli.main import main
from forecourt.introspection.modules import STOCK_MODULES
from forecourt.testing import write_files
from support.server import CHECKOUT, forecourt


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new")
    assert forecourt(folder, "new", "shop").returncode == 0
    return folder / "shop"


THEMED = """
def test_the_written_pages_follow_the_theme(forecourt_app, pytestconfig):
    client = forecourt_app(pytestconfig.rootpath).install().client
    for path in {paths}:
        assert "/css/base.css" in client.get(path).text
"""


def own_tests(root, *themed):
    """Run a project's tests, and one more: that the paths in `themed` have the stock look."""
    (root / "tests/test_look.py").write_text(THEMED.format(paths=themed))
    command = [sys.executable, "-m", "pytest", "-q", "-W", "error", "-p", "no:schemathesis"]
    return subprocess.run(command, cwd=root, capture_output=True, text=True).stdout


def test_a_new_project_has_every_stock_module_and_passes_its_test(shop):
    assert "2 passed" in own_tests(shop, "/")
    assert forecourt(shop, "setup").returncode == 0
    assert forecourt(shop, "check", "--strict").returncode == 0
    modules = json.loads(forecourt(shop, "module", "list", "--json").stdout)
    assert sorted(m["name"] for m in modules if m["enabled"]) == list(STOCK_MODULES)
    assert "/etc/env.toml" in (shop / ".gitignore").read_text().split()


def test_its_entry_points_and_deployment_files_are_the_checkouts(shop):
    deployment = CHECKOUT.glob("deploy/[!_]*")
    for file in (CHECKOUT / "app/bootstrap.py", *CHECKOUT.glob("pub/*.py"), *deployment):
        assert (shop / file.relative_to(CHECKOUT)).read_text() == file.read_text()


@pytest.mark.parametrize("text", ["x = ", 'preferences."forecourt:NoRoute" = "app.gone:Page"'])
def test_a_tick_of_a_broken_project_prints_the_report_and_no_trace(tmp_path, text):
    assert forecourt(tmp_path, "new", ".").returncode == 0
    (tmp_path / "etc/di.toml").write_text(text)
    command = [sys.executable, tmp_path / "pub/cron.py"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "etc/di.toml" in done.stderr


def test_a_minimal_project_and_a_new_module_run_with_no_set_up(tmp_path):
    root = write_files(tmp_path / 'my "{{ café }}"', {"notes.txt": "kept"})
    assert forecourt(root, "new", ".", "--minimal").returncode == 0
    assert forecourt(root / "tests", "module", "new", "acme_blog").returncode == 0
    (root / "tests/modules").mkdir()
    assert forecourt(root / "tests", "check", "--strict").stdout.startswith("Checked 1 module ")
    assert "3 passed" in own_tests(root, "/", "/acme_blog")
    assert (root / "notes.txt").read_text() == "kept"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["new", "."], "already has README.md"),
        (["new", "README.md/shop"], "Cannot write"),
        (["module", "new", "acme"], "exists already"),
        (["module", "new", "../up"], "cannot be a module's name"),
        (["module", "new", "class"], "cannot be a module's name"),
        (["module", "new", "json"], "would hide the Python package"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, monkeypatch, arguments, message):
    write_files(tmp_path, {"README.md": "mine", "modules/acme/etc/module.toml": ""})
    before = sorted(tmp_path.rglob("*"))
    monkeypatch.chdir(tmp_path)
    done = CliRunner().invoke(main, arguments)
    assert message in done.stderr
    assert (done.exit_code, sorted(tmp_path.rglob("*"))) == (1, before)


def validators(root):
    for rule in read_toml(root / ".taplo.toml")["rule"]:
        schema = json.loads((root / rule["schema"]["path"]).read_text())
        jsonschema.Draft202012Validator.check_schema(schema)
        yield rule["include"], jsonschema.Draft202012Validator(schema)


def test_the_schemas_cover_and_accept_the_checkouts_own_files(shop):
    places = [CHECKOUT / name for name in ("app", "framework", "modules")]
    unchecked = {f for place in places for f in place.rglob("*.toml") if f.name != "config.toml"}
    unchecked -= set(CHECKOUT.glob("**/content*.toml"))
    for patterns, validator in validators(shop):
        for pattern in patterns:
            inside = [f for place in places for f in place.glob(pattern)] if "*" in pattern else []
            for file in inside + list(CHECKOUT.glob(pattern.removeprefix("**/"))):
                assert [e.message for e in validator.iter_errors(read_toml(file))] == [], file
                unchecked.discard(file)
    assert unchecked == set()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("di", 'types.x.lifetime = "forever"'),
        ("di", 'lists.routers.x = { clas = "a:B" }'),
        ("events", "order_placed.x = { order = 1.5 }"),
        ("module", 'depends = "acme"'),
        ("routes", 'routes.x.path = "no-slash"'),
        ("config", 'mode = "prod"'),
        ("config", "http.max_bdy = 1"),
        ("config", 'modules.acme = "yes"'),
    ],
)
def test_a_schema_refuses_what_start_up_refuses(shop, report, name, text):
    schema = json.loads((shop / f".schemas/{name}.json").read_text())
    assert not jsonschema.Draft202012Validator(schema).is_valid(tomllib.loads(text))
    assert "Found" in report(files={f"{'modules/m/' * (name == 'module')}etc/{name}.toml": text})


def test_schemas_hold_no_value_of_the_site_and_keep_ones_own_rules(tmp_path):
    files = {"etc/env.toml": 'security.secret = "hunter2"', ".taplo.toml": "# mine\n"}
    root = write_files(tmp_path, files | {"etc/di.toml": "[broken"})
    assert forecourt(root, "schema").returncode == 0
    assert "hunter2" not in (root / ".schemas/config.json").read_text()
    assert (root / ".taplo.toml").read_text() == "# mine\n"
