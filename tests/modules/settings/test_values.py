import contextlib
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from sqlalchemy import Engine, event
from sqlalchemy.orm import Session

from forecourt import SiteContext
from forecourt_db import Migrations
from forecourt_settings import InvalidSettings, Settings, UserConfig


@contextlib.contextmanager
def opened(app, **options):
    objects = app.bootstrap.object_manager()
    with objects.scope(**options):
        yield objects.get(Settings)


def value(app, key, **options):
    with opened(app, **options) as settings:
        return settings.get(key)


def test_the_model_and_the_migration_agree(app):
    assert app.get(Migrations).differences() == []


def test_a_sites_value_falls_back_to_the_global_one_and_then_to_the_default(app):
    assert value(app, "shop.name", site="de") == "Corner shop"
    assert app.bootstrap.run(UserConfig, values={"shop.name": "Everywhere"}) == 0
    assert app.bootstrap.run(UserConfig, values={"shop.name": "Laden"}, site="de") == 0
    names = [value(app, "shop.name", site=site) for site in ("de", "fr", None)]
    assert names == ["Laden", "Everywhere", "Everywhere"]
    app.bootstrap.run(UserConfig, values={"shop.name": None}, site="de")
    assert value(app, "shop.name", site="de") == "Everywhere"


def test_the_reader_follows_a_change_of_site_within_a_scope(app):
    app.bootstrap.run(UserConfig, values={"shop.name": "Laden"}, site="de")
    with opened(app) as settings:
        assert settings.get("shop.name") == "Corner shop"
        app.get(SiteContext, "global").select("de")
        assert settings.get("shop.name") == "Laden"
        assert settings.get("shop.name", site=None) == "Corner shop"


def test_values_come_back_with_their_types_and_an_empty_one_is_still_a_value(app):
    typed = {"shop.name": "", "shop.tax": "19.50", "shop.open": "on", "shop.countries": "de\r\nnl"}
    app.bootstrap.run(UserConfig, values=typed)
    with opened(app) as settings:
        assert settings.stored() == {
            "shop.name": "",
            "shop.tax": Decimal("19.50"),
            "shop.open": True,
            "shop.countries": ("de", "nl"),
        }
        assert (settings.get("shop.name"), str(settings.get("shop.tax"))) == ("", "19.50")


def test_one_bad_value_saves_nothing_and_every_bad_one_is_named(app):
    values = {"shop.name": "Laden", "shop.page_size": "0", "shop.nme": "x", "shop.open": True}
    with opened(app) as settings, pytest.raises(InvalidSettings) as raised:
        settings.save(values, site="de")
    assert raised.value.errors == {
        "shop.page_size": "Give at least 1.",
        "shop.nme": "There is no setting `shop.nme`. Did you mean `shop.name`?",
        "shop.open": "It has one value for all sites. Save it globally.",
    }
    assert value(app, "shop.name", site="de") == "Corner shop"


@pytest.mark.parametrize("site", ["dk", ""])
def test_a_value_for_an_unknown_site_is_refused(app, capsys, site):
    assert app.bootstrap.run(UserConfig, values={"shop.name": "Butik"}, site=site) == 1
    assert f"There is no site `{site}`" in capsys.readouterr().err


def test_a_scope_reads_all_its_settings_with_one_query(app):
    statements = []
    event.listen(app.get(Engine), "before_cursor_execute", lambda *a: statements.append(a[2]))
    with opened(app, site="de") as settings:
        assert statements == []
        for key in ("shop.open", "shop.name", "shop.tax", "shop.name"):
            settings.get(key)
    assert len(statements) == 1


def test_a_scope_sees_what_it_saved_until_that_is_rolled_back(app):
    with opened(app) as settings:
        assert settings.get("shop.page_size") == 20
        settings.save({"shop.page_size": 5})
        assert settings.get("shop.page_size") == 5
        app.get(Session, "global").rollback()
        assert settings.get("shop.page_size") == 20


def test_first_saves_of_one_key_at_the_same_time_all_succeed(app):
    def save(size):
        return app.bootstrap.run(
            UserConfig, values={"shop.page_size": size, "shop.name": f"{size}"}
        )

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(save, range(1, 9))) == [0] * 8
    assert value(app, "shop.name") == str(value(app, "shop.page_size"))


def test_forgetting_a_site_leaves_the_others(app):
    for site in ("de", "fr", None):
        app.bootstrap.run(UserConfig, values={"shop.name": str(site)}, site=site)
    with opened(app) as settings:
        settings.forget_site("de")
        assert [settings.get("shop.name", site) for site in ("de", "fr")] == ["None", "fr"]


def test_a_stored_value_that_no_longer_fits_is_ignored_but_kept(
    app, forecourt_app, files, db_url, capsys
):
    app.bootstrap.run(UserConfig, values={"shop.page_size": 90})
    stricter = files | {"etc/settings.toml": '[settings."shop.page_size"]\nmax = 50'}
    later = forecourt_app(files=stricter, config={"db": {"url": db_url}})
    assert value(later, "shop.page_size") == 20
    assert "`shop.page_size` no longer fits" in capsys.readouterr().err
    assert value(app, "shop.page_size") == 90


def test_a_preference_replaces_the_reader(forecourt_app, files):
    class Shouting(Settings):
        def get(self, key, **options):
            return super().get(key, **options).upper()

    app = forecourt_app(files=files, configure=lambda setup: setup.preference(Settings, Shouting))
    assert value(app.install(), "shop.name") == "CORNER SHOP"
