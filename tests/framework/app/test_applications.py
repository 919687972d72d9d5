import subprocess
import sys
import time

import pytest

from forecourt import Area, Maintenance, Raw, Response
from support.server import forecourt


def home(setup):
    setup.route("/", lambda: Raw("open", headers={"Cache-Control": "public, max-age=60"}))


@pytest.mark.parametrize("mode", ["developer", "production"])
def test_maintenance_stops_all_but_allowed_addresses(forecourt_app, mode):
    config = {"mode": mode, "http": {"trusted_proxies": ["127.0.0.1"]}}
    app = forecourt_app(config=config, configure=home)
    assert app.client.get("/").status_code == 200
    assert forecourt(app.root, "--root", ".", "maintenance", "on", "--allow", "192.0.2.0/24").stdout
    time.sleep(0.6)
    stopped = app.client.get("/")
    assert (stopped.status_code, stopped.headers["Retry-After"]) == (503, "60")
    allowed = app.client.get("/", headers={"X-Forwarded-For": "192.0.2.7"})
    assert (allowed.text, allowed.headers.getlist("Cache-Control")) == ("open", ["no-store"])
    assert app.client.get("/").status_code == 503
    assert "is off" in forecourt(app.root, "--root", ".", "maintenance", "off").stdout
    time.sleep(0.6)
    assert app.client.get("/").status_code == 200


def test_requests_get_503_until_the_install_checks_pass(forecourt_app, capsys):
    work = ["Tables are missing."]

    class Check:
        def pending(self):
            return work[0] if work else None

    app = forecourt_app(configure=lambda setup: (home(setup), setup.add("install_checks", Check)))
    assert app.client.get("/").status_code == 503
    assert "Tables are missing. Run `forecourt setup`." in capsys.readouterr().err
    work.clear()
    assert app.client.get("/").status_code == 200


def test_run_launches_an_application_in_its_area(forecourt_app, capsys):
    class Importer:
        area = "frontend"
        stops_for_maintenance = True

        def __init__(self, area: Area, outcome):
            self.area_name, self.outcome = area.name, outcome

        def launch(self):
            assert self.area_name == "frontend"
            return self.outcome()

        def catch_exception(self, error):
            return 9 if isinstance(error, KeyError) else None

    app = forecourt_app(configure=home)
    outcomes = [lambda: None, lambda: 3, lambda: {}["key"], lambda: 1 / 0]
    assert [app.bootstrap.run(Importer, outcome=each) for each in outcomes] == [0, 3, 9, 1]
    assert "ZeroDivisionError" in capsys.readouterr().err
    app.get(Maintenance).turn_on()
    time.sleep(0.6)
    assert app.bootstrap.run(Importer, outcome=lambda: 0) == 75


def test_a_mounted_application_gets_its_paths_and_its_errors(forecourt_app):
    class Feed:
        def launch(self, environ, start_response):
            raise {"/feed/known": KeyError}.get(environ["PATH_INFO"], OSError)

        def catch_exception(self, error):
            return Response("caught") if isinstance(error, KeyError) else None

    app = forecourt_app(configure=lambda setup: setup.add("mounts", Feed, name="feed"))
    app.get(Maintenance).turn_on()
    assert app.client.get("/feed/known").text == "caught"
    assert app.client.get("/feed/other").status_code == 500


def test_a_bare_project_starts_no_thread_and_imports_no_database_or_xml(tmp_path):
    code = (
        "import sys, threading, forecourt as f\n"
        "f.Bootstrap.create('.').create_application(f.Http)\n"
        "print(threading.active_count(), {'sqlalchemy', 'lxml'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert output == "1 set()\n"
