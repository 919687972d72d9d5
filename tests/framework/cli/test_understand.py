import json
import re
import textwrap

import pytest
from click.testing import CliRunner

from forecourt.cli.main import main
from forecourt.testing import write_files
from support.server import forecourt
from support.wired import SECRETS, SHOP


@pytest.fixture
def run(forecourt_app):
    """Run the command in this process, on a project that has no app/bootstrap.py."""

    def invoke(*arguments, files=SHOP, input=None):
        root = str(forecourt_app(files=files).root)
        return CliRunner().invoke(main, [*arguments, "--root", root], input, catch_exceptions=False)

    return invoke


def test_the_text_of_explain(run):
    assert run("explain", "/deal").stdout == textwrap.dedent("""\
    GET http://localhost/deal

    Area
      frontend: no other area claims the request  forecourt/etc/di.toml

    Front controller
      forecourt:FrontController
        -> forecourt:RouterLoop  forecourt/etc/di.toml

    Middleware, outermost first
        5 guard  acme:Guard   modules/acme/etc/frontend/di.toml
                   order = 5  etc/frontend/di.toml

    Routers, for /deal
       20 routes    declined   forecourt.http.routing.routers:RoutesRouter    forecourt/etc/di.toml
       25 vanity    matched    acme:Vanity                                    modules/acme/etc/frontend/di.toml
       30 standard  not asked  forecourt.http.routing.routers:StandardRouter  forecourt/etc/di.toml
      100 noroute   not asked  forecourt.http.routing.routers:NoRouteRouter   forecourt/etc/di.toml

    Action
      acme.controllers.frontend.product:View            modules/acme/controllers/frontend/product.py
        parameters: id = 42
        methods: GET, HEAD
        access: not declared, so anyone
        uses acme:Prices
          -> sale:ClearancePrices                       etc/frontend/di.toml
             overrode sale:SalePrices                   modules/sale/etc/frontend/di.toml
          plugin 10 audit: sale:Audit (before_all)      modules/sale/etc/frontend/di.toml
          plugin 20 discount: sale:Discount (after_of)  modules/sale/etc/frontend/di.toml

    Observers of send_response_before, before the response is sent
       50 stamp  acme:Stamp  modules/acme/etc/events.toml

    Disabled
      middleware spare  acme:Guard  etc/frontend/di.toml
    """)  # noqa: E501


def test_the_text_of_di(run):
    assert run("di", "acme:Prices").stdout == textwrap.dedent("""\
    acme:Prices in the frontend area

    Built
      acme:Prices
        -> sale:ClearancePrices      etc/frontend/di.toml
           overrode sale:SalePrices  modules/sale/etc/frontend/di.toml
        defined in                   modules/sale/__init__.py

    Lifetime
      area: the default, as nothing that it needs lives for one request

    Arguments
      currency = "USD"                         etc/frontend/di.toml
        overrode { config = "shop.currency" }  modules/acme/etc/di.toml
      rates = { standard = 19, reduced = 7 }   etc/frontend/di.toml
        merged with {"standard": 19}           modules/acme/etc/di.toml
      digits = 2                               default

    Plugins, outermost first
      10 audit: sale:Audit (before_all)      modules/sale/etc/frontend/di.toml
      20 discount: sale:Discount (after_of)  modules/sale/etc/frontend/di.toml

    Needed by
      acme.controllers.frontend.product:View
      acme:Totals

    In other areas
      global: acme:Prices
      partner: acme:Prices
    """)


def test_the_graph_is_mermaid_with_its_labels_escaped(run):
    assert run("di", "Cart", "--graph").stdout.splitlines() == [
        "flowchart LR",
        '  n0["acme:Cart<br/>request"]',
        '  n1["forecourt:Request<br/>request"]',
        '  n0 -->|"request"| n1',
    ]


@pytest.mark.parametrize(
    "command",
    ["check", "explain /", "di Gateway", "di --graph", "routes", "config show", "module list"],
)
def test_each_command_prints_text_or_json_and_no_secret(run, command):
    text, data = run(*command.split()), run(*command.split(), "--json")
    assert (text.exit_code, data.exit_code) == (0, 0)
    assert text.stdout
    assert json.loads(data.stdout)
    assert [secret for secret in SECRETS if secret in text.output + data.output] == []


def test_check_lists_errors_with_warnings_and_fails_only_on_errors(run):
    doubtful = {"etc/event.toml": ""}
    assert run("check", files=doubtful).exit_code == 0
    assert run("check", "--strict", files=doubtful).exit_code == 1
    broken = doubtful | {"etc/di.toml": "[preferenses]", "etc/config.toml": 'mode = "prod"'}
    done = run("check", files=broken)
    assert done.exit_code == 1
    assert done.stdout.endswith(
        "warning: This file is not read.\n  etc/event.toml\nDid you mean `events.toml`?\n\n"
        "Found 2 errors, 1 warning.\n"
    )
    data = json.loads(run("check", "--json", files=broken).stdout)
    assert data["ok"] is False
    assert [problem["severity"] for problem in data["problems"]] == ["error", "error", "warning"]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("di acme:Price", "Did you mean `acme:Prices`?"),
        ("di acme:RAN", "is not a class"),
        ("di Prices --area fronted", "Did you mean `frontend`?"),
        ("di", "Name a class"),
        ("routes --area nowhere", "The areas are: global, frontend, partner."),
        ("explain ftp://shop.test", "Give a path such as /shop"),
        ("explain / -H Accept", '"Name: value"'),
        ("config show htp", "Did you mean `http`?"),
        ("shell --area x", "There is no area `x`."),
        ("shell -c 1/0", "ZeroDivisionError: division by zero"),
        ("shell -c (", "SyntaxError"),
        ("explian", "Did you mean `explain`?"),
    ],
)
def test_a_mistake_gets_its_cause_and_no_traceback(run, command, message):
    done = run(*command.split())
    assert done.exit_code != 0
    assert message in done.stderr
    assert "Traceback" not in done.output


def test_a_url_cannot_steer_the_terminal(run):
    assert "Routers, for /\\x1b[2J" in run("explain", "/%1B[2J").stdout


def test_what_needs_only_files_works_while_the_project_cannot_start(run):
    broken = SHOP | {"etc/di.toml": "[broken"}
    done = run("config", "show", "shop.currency", files=broken)
    assert done.stdout == 'shop.currency = "EUR"  # modules/acme/etc/config.toml\n'
    assert "not valid TOML" in done.stderr
    assert "Sells things." in run("module", "list", files=broken).stdout
    assert "does not start" in run("--help", files=broken).stdout


JOIN = """
from types import SimpleNamespace as Work
get(forecourt.Scope).join(Work(commit=lambda: print("commit"), rollback=lambda: print("rollback")))
"""


@pytest.mark.parametrize(
    ("options", "last", "printed", "status"),
    [
        ([], "config['shop.currency']", "'EUR'\ncommit\n", 0),
        ([], "raise SystemExit", "commit\n", 0),
        ([], "1 / 0", "rollback\n", 1),
        (["--rollback"], "print(objects.area)", "frontend\nrollback\n", 0),
    ],
)
def test_the_shell_is_one_scope_that_commits_only_a_clean_end(run, options, last, printed, status):
    done = run("shell", *options, input=JOIN + last)
    assert (done.stdout, done.exit_code) == (printed, status)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("def broken(:", "app/bootstrap.py, line 1: def broken(:"),
        ("print('noise')\nimport nothing_such", "app/bootstrap.py, line 2: import nothing_such"),
        ("app = 1", "does not define `bootstrap`"),
    ],
)
def test_a_broken_bootstrap_file_is_a_problem_like_any_other(tmp_path, code, message):
    root = write_files(tmp_path, {"app/bootstrap.py": code, "etc/config.toml": ""})
    done = forecourt(root, "check", "--json")
    (problem,) = json.loads(done.stdout)["problems"]
    assert message in "\n".join([problem["cause"], *problem["details"]])
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)


def test_a_failure_in_a_modules_command_shows_its_place_or_on_request_its_trace(run):
    files = {
        "modules/acme/etc/module.toml": "",
        "modules/acme/etc/di.toml": 'lists.commands.sync = { class = "acme:Sync" }',
        "modules/acme/__init__.py": '''
            URL = "ftp://ann:hunter2@feeds.test"
            class Sync:
                """Fetch the feed. It takes a while."""
                def execute(self):
                    raise OSError(f"{URL} is down")
        ''',
    }
    assert re.search(r"\n  sync +Fetch the feed\.\n", run("--help", files=files).stdout)
    first, place, _ = run("sync", files=files).stderr.splitlines()
    assert first == "Error: OSError: ftp://ann:********@feeds.test is down"
    assert "modules/acme/__init__.py, line 6" in place
    assert "Traceback" in run("--traceback", "sync", files=files).stderr


@pytest.mark.parametrize("name", ["config dump", "static"])
def test_check_warns_of_a_command_that_cannot_be_reached(run, name):
    files = {
        "modules/acme/etc/module.toml": "",
        "modules/acme/etc/di.toml": f'lists.commands."{name}" = {{ class = "acme:Dump" }}',
        "modules/acme/__init__.py": "class Dump:\n    def execute(self): ...",
    }
    assert f"The command `{name}` cannot be run" in run("check", files=files).stdout


def test_config_show_names_the_cause_when_a_file_cannot_be_read(run):
    legacy = {"etc/config.toml": 'shop.name = "Café"'.encode("cp1252")}
    assert "Save the file as UTF-8." in run("config", "show", "shop", files=legacy).stderr


def test_one_long_value_does_not_widen_the_other_rows(run):
    files = {"etc/config.toml": f'own = {{ a = 1, b = "{"x" * 200}" }}'}
    assert run("config", "show", "own", files=files).stdout.splitlines() == [
        "own.a = 1  # etc/config.toml",
        f'own.b = "{"x" * 200}"  # etc/config.toml',
    ]


def test_check_tells_of_a_broken_template_or_translation_that_start_up_does_not_read(forecourt_app):
    broken = {"app/templates/a.html": "\n{% if %}", "app/i18n/de.po": "nonsense"}
    app = forecourt_app(files=broken | {"etc/config.toml": ""})
    assert app.bootstrap.warnings == ()
    done = forecourt(app.root, "check")
    assert done.returncode == 1
    assert "  app/templates/a.html  line 2" in done.stdout
    assert "  app/i18n/de.po" in done.stdout
