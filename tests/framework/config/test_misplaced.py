import pytest


def test_a_module_that_is_named_like_another_package_is_reported(report):
    text = report(files={"modules/email/etc/module.toml": ""})
    assert "The name of the module email is taken by" in text
    assert "Rename the module" in text


@pytest.mark.parametrize(
    ("file", "fix"),
    [
        ("di.toml", "Move it into etc/."),
        ("frontend/routes.toml", "Move it into etc/."),
        ("etc/di.toml.txt", "Did you mean `di.toml`?"),
        ("etc/frontend/events.yaml", "Did you mean `events.toml`?"),
        ("controllers/fronted/product.py", "Did you mean `frontend`?"),
        ("controllers/product.py", "Move them into controllers/frontend/"),
    ],
)
def test_a_file_in_the_wrong_place_gets_a_warning(forecourt_app, file, fix):
    app = forecourt_app(files={"modules/acme/etc/module.toml": "", f"modules/acme/{file}": ""})
    (warning,) = app.bootstrap.warnings
    assert fix in warning.fix


def test_a_dotted_key_in_the_config_argument_is_reported(report):
    assert "Put `max_body` in the table `http`" in report(config={"http.max_body": "1k"})


def test_a_key_that_slipped_under_modules_is_reported_as_that(report):
    text = report(files={"etc/config.toml": '[modules]\nmode = "developer"'})
    assert "move the line above [modules]" in text


def test_a_module_that_exits_on_import_is_reported(report):
    files = {"modules/acme/etc/module.toml": "", "modules/acme/__init__.py": "raise SystemExit(0)"}
    assert "Importing acme failed with SystemExit" in report(files=files)
