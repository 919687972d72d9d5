"""Wagtail, with the middleware of `wagtail start`, and behind Django's per-site cache."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.test import override_settings

from benchmarks.exchange import Application, ask
from benchmarks.peers import django
from benchmarks.work.pages import ONE_LANGUAGE

_MIDDLEWARE = [*django.MIDDLEWARE, "wagtail.contrib.redirects.middleware.RedirectMiddleware"]
_PARTS = ("contrib.redirects", "sites", "users", "documents", "images", "search", "admin")
_SITE = "benchmarks.peers.wagtail_site"
_APPS = [_SITE, *(f"wagtail.{part}" for part in _PARTS), "wagtail", "taggit", *django.APPS]
_SETTINGS = {
    "ROOT_URLCONF": f"{_SITE}.urls",
    "TEMPLATES": [{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}],
    "WAGTAIL_APPEND_SLASH": False,
    "LANGUAGE_CODE": "en",
    "WAGTAILSEARCH_BACKENDS": {
        "default": {"BACKEND": "wagtail.search.backends.database", "AUTO_UPDATE": False}
    },
}


@contextmanager
def _site(folder: Path, middleware: list[str]) -> Iterator[Application]:
    # Django is configured once in a process, and the plain cases must not carry Wagtail.
    django.configure(folder)
    with override_settings(**_SETTINGS), override_settings(INSTALLED_APPS=_APPS):
        from benchmarks.peers.wagtail_site.models import Article, store

        if Article._meta.db_table not in connection.introspection.table_names():
            # The same tables as from Wagtail's migrations, in a fraction of the time.
            unmigrated = dict.fromkeys(app.label for app in apps.get_app_configs())
            with override_settings(MIGRATION_MODULES=unmigrated):
                call_command("migrate", run_syncdb=True, verbosity=0)
            store(ONE_LANGUAGE)
        yield django.handler(middleware)


@contextmanager
def uncached(folder: Path) -> Iterator[Application]:
    with _site(folder, _MIDDLEWARE) as application:
        yield application


@contextmanager
def cached(folder: Path) -> Iterator[Application]:
    """The default back end is the fastest: it is in memory, and not shared between workers."""
    middleware = [
        "django.middleware.cache.UpdateCacheMiddleware",
        *django.MIDDLEWARE,
        "django.middleware.cache.FetchFromCacheMiddleware",
    ]
    with _site(folder, middleware) as application:
        for number in range(ONE_LANGUAGE.pages):
            ask("Wagtail", application, ONE_LANGUAGE.call(number))
        yield application
