from pathlib import Path

import pytest

from forecourt import Config


def modules(**declarations):
    return {f"modules/{name}/etc/module.toml": text for name, text in declarations.items()}


def names(app):
    return [module.name for module in app.bootstrap.project.modules]


@pytest.mark.parametrize("reverse", [False, True])
def test_modules_load_in_dependency_order_however_they_are_listed(
    forecourt_app, monkeypatch, reverse
):
    glob, iterdir = Path.glob, Path.iterdir
    monkeypatch.setattr(Path, "glob", lambda *a: sorted(glob(*a), reverse=reverse))
    monkeypatch.setattr(Path, "iterdir", lambda *a: sorted(iterdir(*a), reverse=reverse))
    files = modules(m_a='depends = ["m_c"]', m_b='after = ["m_d", "absent"]', m_c="", m_d="")
    assert names(forecourt_app(files=files)) == ["m_c", "m_a", "m_d", "m_b"]


def test_an_installed_module_is_off_until_something_names_it(forecourt_app):
    assert names(forecourt_app()) == []
    app = forecourt_app(files=modules(acme='depends = ["forecourt_pages"]'))
    assert names(app) == ["forecourt_pages", "acme"]


def test_a_variable_can_switch_a_module_off(forecourt_app, monkeypatch):
    monkeypatch.setenv("FORECOURT__MODULES__ACME", "false")
    assert names(forecourt_app(files=modules(acme=""))) == []


def test_a_cycle_names_its_files(report):
    text = report(files=modules(m_a='depends = ["m_b"]', m_b='after = ["m_a"]'))
    assert "Modules form a cycle: m_a -> m_b -> m_a." in text
    assert "modules/m_a/etc/module.toml  depends\n  modules/m_b/etc/module.toml  after" in text


def test_a_missing_dependency_gets_the_nearest_name(report):
    text = report(files=modules(acme='depends = ["acme_prises"]', acme_prices=""))
    assert "modules/acme/etc/module.toml  depends\nDid you mean `acme_prices`?" in text


def test_a_dependency_cannot_be_switched_off(report):
    files = modules(m_a='depends = ["m_b"]', m_b="")
    assert "which is switched off" in report(files=files, config={"modules": {"m_b": False}})


@pytest.mark.parametrize("file", ["__init__.py", "controllers/frontend/index.py"])
def test_a_module_that_fails_to_import_is_never_skipped(report, file):
    text = report(files=modules(acme="") | {f"modules/acme/{file}": "\nimport not_installed"})
    assert "No module named 'not_installed'" in text
    assert f"{file}, line 2" in text


RIVALS = modules(m_a="", m_b="") | {
    "modules/m_a/etc/config.toml": "shop.size = 1",
    "modules/m_b/etc/config.toml": "shop.size = 2",
}


def test_unordered_modules_that_disagree_are_a_conflict(report):
    assert report(files=RIVALS) == (
        "Found 1 problem.\n\n"
        "Conflict: the modules m_a and m_b set `shop.size` differently, "
        "and neither is ordered after the other.\n"
        "  modules/m_a/etc/config.toml  shop.size\n"
        "  modules/m_b/etc/config.toml  shop.size\n"
        "Settle the key in the project's etc/config.toml, "
        'or add `after = ["m_a"]` to the etc/module.toml of m_b.'
    )


THIRD = {"modules/m_c/etc/config.toml": "shop.size = 3"}


@pytest.mark.parametrize(
    ("settlement", "size"),
    [
        ({"etc/config.toml": "shop.size = 9"}, 9),
        (modules(m_a='after = ["m_b"]'), 1),
        (modules(m_c='after = ["m_a", "m_b"]') | THIRD, 3),
        ({"modules/m_b/etc/config.toml": "shop.size = 1"}, 1),
    ],
)
def test_a_conflict_can_be_settled(forecourt_app, settlement, size):
    assert forecourt_app(files=RIVALS | settlement).get(Config)["shop.size"] == size


def test_a_module_after_only_one_rival_settles_nothing(report):
    assert "m_a and m_c" in report(files=RIVALS | modules(m_c='after = ["m_b"]') | THIRD)


@pytest.mark.parametrize("enabled", [True, False])
def test_files_under_with_apply_only_beside_that_module(forecourt_app, enabled):
    files = modules(m_a='after = ["m_b"]', m_b="")
    files["modules/m_a/etc/with/m_b/di.toml"] = "[areas.both]"
    app = forecourt_app(files=files, config={"modules": {"m_b": enabled}})
    assert ("both" in app.bootstrap.areas) is enabled


def test_a_misnamed_file_or_folder_is_a_warning(forecourt_app):
    app = forecourt_app(files={"etc/event.toml": "", "etc/fronted/di.toml": ""})
    fixes = {warning.fix for warning in app.bootstrap.warnings}
    assert fixes == {"Did you mean `events.toml`?", "Did you mean `frontend`?"}
