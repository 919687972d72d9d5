import pytest

from forecourt_db import MigrationError
from forecourt_settings import Settings, SettingsMigration, UserConfig

MIGRATION = """
from forecourt_settings import SettingsMigration

revision = "0001"
down_revision = None

def upgrade(settings: SettingsMigration) -> None:
    {}
"""


@pytest.fixture
def upgraded(app, forecourt_app, files, db_url):
    app.bootstrap.run(UserConfig, values={"shop.name": "Shop", "shop.page_size": 10})
    app.bootstrap.run(UserConfig, values={"shop.name": "Laden"}, site="de")

    def upgrade(*steps, configure=None):
        files["modules/shop/migrations/0001_change.py"] = MIGRATION.format("; ".join(steps))
        files["etc/settings.toml"] = '[settings."shop.title"]'
        config = {"db": {"url": db_url}}
        return forecourt_app(files=files, config=config, configure=configure).install()

    return upgrade


def stored(app):
    objects = app.bootstrap.object_manager()
    with objects.scope():
        return [objects.get(Settings).stored(site) for site in (None, "de")]


def test_a_migration_adds_renames_and_changes_values(upgraded):
    app = upgraded(
        "settings.rename('shop.name', 'shop.title')",
        "settings.add('shop.page_size', 99)",
        "settings.add('shop.api_key', 'k', site='de')",
        "settings.update('shop.page_size', lambda size: size * 2)",
    )
    assert stored(app) == [
        {"shop.title": "Shop", "shop.page_size": 20},
        {"shop.title": "Laden", "shop.api_key": "k"},
    ]


def test_a_rename_onto_a_stored_value_fails_and_nothing_is_lost(app, upgraded):
    before = stored(app)
    with pytest.raises(MigrationError, match="are stored globally"):
        upgraded(
            "settings.add('shop.open', True)", "settings.rename('shop.name', 'shop.page_size')"
        )
    assert stored(app) == before


def test_a_preference_replaces_the_migration_class(upgraded):
    class Keeping(SettingsMigration):
        def delete(self, key):
            self.rename(key, "shop.title")

    app = upgraded(
        "settings.delete('shop.name')",
        configure=lambda setup: setup.preference(SettingsMigration, Keeping),
    )
    assert stored(app)[1] == {"shop.title": "Laden"}
