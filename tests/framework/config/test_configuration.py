import pytest

from forecourt import Bootstrap, Config

MODULE = {"modules/acme/etc/module.toml": ""}


def test_layers_override_each_other_weakest_first(forecourt_app, monkeypatch):
    monkeypatch.setenv("FORECOURT__SHOP__D", "4")
    monkeypatch.setenv("FORECOURT__SHOP__E", "4")
    files = MODULE | {
        "modules/acme/etc/config.toml": "shop = { a = 1, b = 1, c = 1, d = 1, e = 1 }",
        "etc/config.toml": "shop = { b = 2, c = 2, d = 2, e = 2 }",
        "etc/env.toml": "shop = { c = 3, d = 3, e = 3 }",
    }
    config = forecourt_app(files=files, config={"shop": {"e": 5}}).get(Config)
    assert config.get("shop") == {"a": 1, "b": 2, "c": 3, "d": 4, "e": 5}
    assert [origin.file for origin in config.origins("shop.c")] == [
        "modules/acme/etc/config.toml",
        "etc/config.toml",
        "etc/env.toml",
    ]


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("http.max_body", "1024", 1024),
        ("log.propagate", "yes", True),
        ("http.trusted_proxies", "10.0.0.1, 10.0.0.2", ("10.0.0.1", "10.0.0.2")),
        ("http.trusted_proxies", '["10.0.0.1"]', ("10.0.0.1",)),
        ("shop.new", "12", "12"),
    ],
)
def test_a_variable_takes_the_type_of_what_it_overrides(
    forecourt_app, monkeypatch, key, text, value
):
    monkeypatch.setenv("FORECOURT__" + key.upper().replace(".", "__"), text)
    assert forecourt_app().get(Config).get(key) == value


def test_an_ill_typed_variable_is_named(report, monkeypatch):
    monkeypatch.setenv("FORECOURT__HTTP__MAX_BODY", "big")
    assert "FORECOURT__HTTP__MAX_BODY  http.max_body\nSet it to a whole number" in report()


def test_config_is_read_only_and_its_copy_is_not(forecourt_app):
    config = forecourt_app().get(Config)
    with pytest.raises(TypeError):
        config.get("http")["max_body"] = 1
    config.to_dict()["http"]["trusted_proxies"].append("10.0.0.1")
    assert config.to_dict()["http"]["trusted_proxies"] == []


def test_an_empty_folder_is_a_project(tmp_path):
    assert Bootstrap.create(tmp_path).config["mode"] == "default"
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_toml_reads_the_same_however_it_is_saved(forecourt_app, encoding):
    text = '[shop]\r\nname = """Café\r\nBar"""\r\n'
    app = forecourt_app(files={"etc/config.toml": text.encode(encoding)})
    assert app.get(Config)["shop.name"] == "Café\nBar"


def test_an_encoding_that_cannot_be_told_is_refused_by_name(report):
    assert report(files={"etc/config.toml": '\nname = "Café"'.encode("cp1252")}) == (
        "Found 1 problem.\n\n"
        "The file's encoding cannot be told: byte 0xe9 on line 2 is not UTF-8.\n"
        "  etc/config.toml\n"
        "Save the file as UTF-8."
    )


def test_one_report_has_every_problem_with_file_key_and_fix(report):
    text = report(
        files=MODULE
        | {
            "etc/config.toml": 'mode = "prodution"\nhttp = { max_bodyy = 1, base_url = 5 }',
            "etc/events.toml": "[broken",
            "modules/acme/prices.py": "class Prices: ...",
            "modules/acme/etc/di.toml": """
                [preferencs]
                [types."acme.prices:Prises"]
                [types."acme.price:Prices"]
            """,
        }
    )
    assert text.startswith("Found 7 problems.")
    assert "etc/config.toml  mode\nDid you mean `production`?" in text
    assert "etc/config.toml  http.max_bodyy\nDid you mean `max_body`?" in text
    assert "`http.base_url` must be a string" in text
    assert "not valid TOML" in text
    assert "modules/acme/etc/di.toml  preferencs\nDid you mean `preferences`?" in text
    assert 'types."acme.prices:Prises"\nDid you mean `acme.prices:Prices`?' in text
    assert "Did you mean `acme.prices`?" in text


def test_a_missing_secret_stops_only_a_project_that_needs_it(forecourt_app, report):
    files = {"modules/acme/etc/module.toml": 'secrets = ["shop.key"]'}
    assert "`shop.key` is not set" in report(files=files)
    assert forecourt_app(files=files, config={"modules": {"acme": False}}).bootstrap.warnings == ()


def test_a_top_level_key_under_a_table_is_told_to_move_up(report):
    text = report(files={"etc/env.toml": '[security]\nold_secrets = []\nmode = "production"'})
    assert "Move the line above the file's first table." in text
