import json

import pytest

from forecourt.testing import write_files
from support.server import forecourt

FIT = {
    "FORECOURT__MODE": "production",
    "FORECOURT__SECURITY__SECRET": "kV3xq9-Zr7Lw0pYb2sNd8uHc5fTgJm1aEo6iQ4yXzRB",
    "FORECOURT__HTTP__ALLOWED_HOSTS": "shop.example",
    "FORECOURT__HTTP__TRUSTED_PROXIES": "unix",
}


@pytest.fixture
def root(tmp_path):
    write_files(tmp_path, {"etc/config.toml": "", "app/web/site.css": "a {}"})
    assert forecourt(tmp_path, "static", "deploy").returncode == 0
    return tmp_path


def findings(root, **changes):
    env = FIT | {f"FORECOURT__{name}": value for name, value in changes.items()}
    done = forecourt(root, "check", "--deploy", "--json", env=env)
    return "\n".join(f"{p['severity']}: {p['cause']}" for p in json.loads(done.stdout)["problems"])


def test_each_thing_that_is_unfit_for_production_is_a_warning(root):
    assert findings(root) == ""
    (root / "app/web/site.css").write_text("b {}")
    found = findings(root, MODE="developer", SECURITY__SECRET="", HTTP__ALLOWED_HOSTS="[]")
    assert found.count("warning: ") == 4
    for part in ("Developer mode", "`security.secret` is not set", "static files", "allowed_hosts"):
        assert part in found


def test_warnings_need_deploy_and_fail_only_with_strict(root):
    statuses = [
        forecourt(root, "check", *flags).returncode
        for flags in (["--strict"], ["--deploy"], ["--deploy", "--strict"])
    ]
    assert statuses == [0, 0, 1]


@pytest.mark.parametrize("secret", ["Zr7Lw0pYb2", "a" * 63 + "b", "changeme-please" * 4])
def test_a_weak_secret_is_named_and_not_shown(root, secret):
    found = findings(root, SECURITY__SECRET=secret, SECURITY__OLD_SECRETS=secret)
    assert "`security.secret` is short" in found and "old_secrets" in found
    assert secret not in found


def test_a_module_adds_a_check_of_its_own(root):
    files = {
        "modules/acme/etc/module.toml": "",
        "modules/acme/etc/di.toml": '[lists.deploy_checks]\ntill = { class = "acme:Till" }',
        "modules/acme/__init__.py": """
            from forecourt import Problem

            class Till:
                def warnings(self):
                    yield Problem("warning", None, "Payments are simulated.", "Switch that off.")
        """,
    }
    assert findings(write_files(root, files)) == "warning: Payments are simulated."
