import tomllib

from forecourt.testing import write_files
from support.server import forecourt

PROJECT = {
    "modules/acme/etc/module.toml": 'secrets = ["shop.key"]',
    "modules/acme/etc/di.toml": """
        [lists.commands]
        "shop greet" = { class = "acme:Greet" }
        "shop break" = { class = "acme:Break" }
    """,
    "modules/acme/__init__.py": '''
        import click
        from forecourt import Area, Command

        class Greet(Command):
            """Say hello."""
            area = "frontend"
            def __init__(self, area: Area):
                self.name = area.name
            @click.argument("who")
            def execute(self, who):
                click.echo(f"{who} in {self.name}")
                return 3

        class Break(Command):
            def __init__(self):
                raise AssertionError("A command is built only when it is run.")
            def execute(self): ...
    ''',
}


def test_setup_writes_missing_secrets_once_and_keeps_the_rest(tmp_path):
    kept = '# mine\r\n[shop]\r\nname = "Café"\r\n'.encode("utf-16")
    root = write_files(tmp_path, PROJECT | {"etc/env.toml": kept})
    assert forecourt(root, "setup").returncode == 0
    text = (root / "etc/env.toml").read_text()
    shop = tomllib.loads(text)["shop"]
    assert (text[:6], shop["name"], len(shop["key"])) == ("# mine", "Café", 64)
    assert forecourt(root, "setup").returncode == 0
    assert (root / "etc/env.toml").read_text() == text


def test_a_modules_command_runs_in_its_area_from_any_folder_of_the_project(tmp_path):
    root = write_files(tmp_path, PROJECT)
    refused = forecourt(root, "shop", "greet", "ann")
    assert "Run `forecourt setup`" in refused.stderr
    assert "Traceback" not in refused.stderr
    forecourt(root, "setup")
    done = forecourt(root / "modules/acme", "shop", "greet", "ann")
    assert (done.stdout, done.returncode) == ("ann in frontend\n", 3)
    assert "Say hello." in forecourt(root, "shop", "--help").stdout
    assert "Did you mean `shop`?" in forecourt(root, "shpo").stderr


def test_maintenance_works_while_the_project_cannot_start(tmp_path):
    root = write_files(tmp_path, {"etc/di.toml": "[broken"})
    assert "is on" in forecourt(root, "maintenance", "on").stdout
    assert forecourt(root, "maintenance", "on", "--allow", "me").returncode == 2
