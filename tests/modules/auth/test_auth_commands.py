"""The commands, run in this process: a new one for each would take a second."""

import re

import pytest
from click.testing import CliRunner

from forecourt.cli.main import main
from forecourt_auth import Login, Tokens

SECRET = """
from forecourt import Action, Raw

class Index(Action):
    access = "acme.reports.sales"

    def execute(self) -> Raw:
        return Raw("figures")
"""
FILES = {
    "etc/config.toml": """
        [modules]
        forecourt_auth = true
        [auth]
        password = { memory_kib = 8, passes = 1 }
        resources = { "acme.refunds" = true, "acme-x" = true, "unused" = false }
        [security]
        secret = "only for tests, and long enough to pass for a real one"
    """,
    "modules/acme/__init__.py": "",
    "modules/acme/etc/module.toml": "",
    "modules/acme/etc/frontend/routes.toml": 'front_name = "reports"',
    "modules/acme/etc/frontend/di.toml": """
        [lists.authenticators]
        bearer = { class = "forecourt_auth:BearerAuthenticator" }
    """,
    "modules/acme/controllers/frontend/index.py": SECRET,
}


@pytest.fixture
def app(forecourt_app):
    return forecourt_app(files=FILES).install()


@pytest.fixture
def run(app):
    def run(line, input=None, status=0):
        arguments = ["--root", str(app.root), *line.split()]
        result = CliRunner().invoke(main, arguments, input, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


def call(app, cls, method, *arguments):
    objects = app.bootstrap.object_manager()
    with objects.scope():
        return getattr(objects.get(cls), method)(*arguments)


def test_a_token_is_printed_alone_needs_no_user_and_opens_what_it_allows(app, run):
    def status(authorization):
        return app.client.get("/reports", headers={"Authorization": authorization}).status_code

    printed = run("token create ci --allow acme.reports").stdout
    assert re.fullmatch(r"fct_[\w-]{43}\n", printed)
    token, narrow = printed.strip(), run("token create x --allow acme.refunds").stdout.strip()
    assert [status(f"Bearer {token}"), status(f"bearer  {token} ")] == [200, 200]
    assert [status(f"Bearer {narrow}"), status(f"Basic {token}"), status("Bearer")] == [
        403,
        401,
        401,
    ]
    assert token not in run("token list").stdout
    run("token revoke ci")
    assert status(f"Bearer {token}") == 401


def test_a_token_is_revoked_by_id_or_secret_but_not_by_a_name_that_two_have(run):
    secrets = [run("token create ci --expires 90d").stdout.strip() for _ in range(2)]
    assert "Give one id: 1, 2" in run("token revoke ci", status=1).stderr
    run(f"token revoke {secrets[1]}"), run("token revoke 1")
    assert "no such token" in run("token revoke 1", status=1).stderr
    assert run("token list").stdout == "There are no tokens.\n"
    assert "90d" in run("token create ci --expires soon", status=2).stderr


def test_a_misspelt_resource_gets_a_warning_on_standard_error(app, run):
    result = run("token create ci --allow acme.refunsd")
    assert "nothing declares the resource acme.refunsd" in result.stderr
    assert "acme.refunds" in result.stderr
    assert call(app, Tokens, "identity", result.stdout.strip()).name == "ci"


def test_declared_resources_are_listed_as_a_tree(run):
    tree = ["acme", "acme.refunds", "acme.reports", "acme.reports.sales", "acme-x"]
    assert run("role resources").stdout.split() == tree


def test_a_random_password_is_printed_once(app, run):
    line = "user create ada --admin --random-password --if-missing"
    password = run(line).stdout.strip()
    assert run(line).output == ""
    assert call(app, Login, "check", "ada", password, None).resources == {"*"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_password_is_read_from_a_file_as_people_save_it(app, run, encoding):
    run("user create ada --password-stdin", " pässword \r\n".encode(encoding))
    assert call(app, Login, "check", "ada", " pässword ", None).name == "ada"


def test_a_user_is_managed_from_start_to_end(app, run):
    run("role create [bold]sales --allow acme.reports")
    run("user create bob", "first password\nfirst password\n")
    run("user update bob --role [bold]sales --rename rob")
    run("role update [bold]sales --allow acme")
    run("user password rob --password-stdin", "second password")
    run("user disable rob")
    assert re.search(r"rob +disabled +\[bold\]sales", run("user list").stdout)
    assert re.search(r"\[bold\]sales +1 +acme", run("role list").stdout)
    run("user enable rob")
    assert call(app, Login, "check", "rob", "second password", None).resources == {"acme"}
    run("user delete rob"), run("role delete [bold]sales")
    assert "There are no users" in run("user list").stdout


def test_a_refusal_is_a_message_and_prints_no_password(run):
    run("user create ada --admin --random-password")
    for line, message in [
        ("user create ADA --random-password", "There is a user ada already"),
        ("user delete ada", "would leave no administrator"),
        ("user update ada --no-roles", "would leave no administrator"),
        ("user disable bob", "There is no user 'bob'"),
        ("token create ci --allow a..b", "is not a resource"),
    ]:
        result = run(line, status=1)
        assert (result.stdout, message in result.stderr) == ("", True)
        assert "Traceback" not in result.stderr


@pytest.mark.parametrize("piped", ["", "a piped password\n"])
def test_a_password_that_is_piped_without_the_option_is_told_the_option(run, piped):
    assert "--password-stdin" in run("user create ada", piped, status=2).stderr
    assert "There are no users" in run("user list").stdout
