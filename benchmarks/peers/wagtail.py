"""Wagtail, with the middleware of `wagtail start`, and behind Django's per-site cache."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import call_command
from django.db import connection
from django.test import override_settings

from benchmarks.exchange import Application, ask
from benchmarks.peers import django
from benchmarks.work.pages import SMALL

_MIDDLEWARE = [*django.MIDDLEWARE, "wagtail.contrib.redirects.middleware.RedirectMiddleware"]
_PARTS = ("contrib.redirects", "sites", "users", "documents", "images", "search", "admin")
_SITE = "benchmarks.peers.wagtail_site"
_SETTINGS = {
    "INSTALLED_APPS": [
        _SITE,
        *(f"wagtail.{part}" for part in _PARTS),
        "wagtail",
        "taggit",
        *django.APPS,
    ],
    "ROOT_URLCONF": f"{_SITE}.urls",
    "TEMPLATES": [{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}],
    "WAGTAIL_APPEND_SLASH": False,
    "APPEND_SLASH": False,
}


@contextmanager
def _site(folder: Path, middleware: list[str]) -> Iterator[Application]:
    # Django is configured once in a process, and the plain cases must not carry Wagtail.
    django.configure(folder)
    with override_settings(**_SETTINGS):
        from benchmarks.peers.wagtail_site.models import Article, store

        if Article._meta.db_table not in connection.introspection.table_names():
            call_command("migrate", verbosity=0)
            with connection.schema_editor() as editor:
                editor.create_model(Article)
            store(SMALL)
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
        for number in range(SMALL.pages):
            ask("Wagtail", application, SMALL.call(number))
        yield application
