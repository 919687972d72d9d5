import pytest

from forecourt import Config, Raw
from forecourt.testing import write_files


class Mailer:
    name = "real"


class Fake:
    name = "fake"


def configure(setup):
    def send(mailer: Mailer):
        return Raw(mailer.name)

    setup.area("partner", front_name="partner")
    for area in ("frontend", "partner"):
        setup.route("/", send, area=area)


@pytest.mark.parametrize("replacement", [Fake, Fake()])
def test_a_service_is_replaced_in_one_area(forecourt_app, replacement):
    app = forecourt_app(configure=configure)
    app.replace(Mailer, replacement, area="partner")
    assert (app.client.get("/").text, app.client.get("/partner").text) == ("real", "fake")
    with pytest.raises(RuntimeError, match="has started"):
        app.replace(Mailer, Fake)


def test_two_projects_can_have_a_module_of_one_name(forecourt_app):
    for number in (1, 2):
        files = {"modules/acme/etc/module.toml": "", "modules/acme/a.py": f"class A: n = {number}"}
        assert forecourt_app(files=files).get("acme.a:A").n == number


def test_a_projects_own_database_is_left_alone(forecourt_app, tmp_path):
    files = {"etc/env.toml": 'modules.forecourt_db = true\ndb.url = "sqlite:///real.sqlite"'}
    root = write_files(tmp_path, files)
    assert forecourt_app(root).install().get(Config)["db.url"] == ""
    assert not (root / "real.sqlite").exists()
    asked = {"db": {"url": "sqlite:///other.sqlite"}}
    assert forecourt_app(root, config=asked).get(Config)["db.url"] == "sqlite:///other.sqlite"
