import contextlib
import re
import socket
import subprocess
import sys
import time

from forecourt.testing import write_files
from support.server import Server, forecourt

ACTION = """
from forecourt import Action, Config, Raw

class Index(Action):
    def __init__(self, config: Config):
        self.config = config
    def execute(self):
        return Raw(f"%s {self.config.get('word')} {self.config['mode']}")
"""
CONTROLLER = "modules/acme/controllers/frontend/index.py"
PROJECT = {
    "modules/acme/etc/module.toml": "",
    "modules/acme/etc/frontend/routes.toml": 'front_name = "acme"',
    CONTROLLER: ACTION % "one",
}


@contextlib.contextmanager
def serving(root):
    command = [sys.executable, "-m", "forecourt", "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as process:
        try:
            port = int(re.search(r":(\d+)/$", process.stdout.readline())[1])
            yield Server(port, process, None)
        finally:
            process.terminate()


def eventually(server, text):
    deadline = time.monotonic() + 60
    while text not in (reply := server.request("/acme")).text:
        assert time.monotonic() < deadline, reply.text
        time.sleep(0.05)
    return reply.status


def test_serve_reloads_on_code_and_configuration_and_survives_a_broken_file(tmp_path):
    root = write_files(tmp_path, PROJECT)
    with serving(root) as server:
        assert eventually(server, "one None developer") == 200
        write_files(root, {CONTROLLER: ACTION % "two"})
        assert eventually(server, "two None") == 200
        write_files(root, {"etc/config.toml": "word = "})
        assert eventually(server, "not valid TOML") == 500
        write_files(root, {"etc/config.toml": 'word = "new"', "app/bootstrap.py": "def ("})
        assert eventually(server, "app/bootstrap.py, line 1") == 500
        (root / "app/bootstrap.py").unlink()
        assert eventually(server, "two new") == 200
    assert server.process.returncode == 0


def test_the_port_is_given_up_even_if_the_watcher_is_killed(tmp_path):
    with serving(write_files(tmp_path, PROJECT)) as server:
        eventually(server, "one")
        server.process.kill()
        server.process.stdout.read()  # ends when the worker, which shares the pipe, has ended
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", server.port)) != 0


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = forecourt(write_files(tmp_path, PROJECT), "serve", "-p", taken.getsockname()[1])
    assert "Address already in use. Choose another --port" in done.stderr
    assert done.returncode == 1


def test_an_edited_template_shows_without_a_reload(tmp_path):
    action = """
        import os
        from forecourt import Action, Template

        class Index(Action):
            def execute(self):
                return Template("page.html", {"pid": os.getpid()})
    """
    page = "app/templates/page.html"
    root = write_files(tmp_path, PROJECT | {CONTROLLER: action, page: "old {{ pid }}"})
    with serving(root) as server:
        pid = server.request("/acme").text.split()[1]
        write_files(root, {page: "newer {{ pid }}"})
        time.sleep(1)  # several rounds of the watcher
        assert server.request("/acme").text == f"newer {pid}"
