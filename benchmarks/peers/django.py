"""Django. This module is its URLconf too."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.http import HttpRequest, HttpResponse
from django.urls import path

from benchmarks.exchange import Application
from benchmarks.work.plain import TEXT

# These two lists are what `django-admin startproject` writes, less the admin.
APPS = [f"django.contrib.{name}" for name in ("auth", "contenttypes", "sessions", "messages")]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]


def hello(request: HttpRequest) -> HttpResponse:
    return HttpResponse(TEXT, content_type="text/plain")


urlpatterns = [path("hello", hello)]


def configure(folder: Path) -> None:
    if not settings.configured:
        database = {"ENGINE": "django.db.backends.sqlite3", "NAME": folder / "db.sqlite3"}
        settings.configure(
            SECRET_KEY="for the benchmarks, and for nothing else",
            ALLOWED_HOSTS=[".test", "127.0.0.1"],
            STATIC_URL="/static/",
            ROOT_URLCONF=__name__,
            INSTALLED_APPS=APPS,
            DATABASES={"default": database | {"CONN_MAX_AGE": None}},
        )
        django.setup(set_prefix=False)


def handler(middleware: list[str]) -> Application:
    settings.MIDDLEWARE = middleware  # It is read only while the handler is made.
    application: Application = WSGIHandler()
    return application


@contextmanager
def plain(folder: Path) -> Iterator[Application]:
    configure(folder)
    yield handler([])


@contextmanager
def with_middleware(folder: Path) -> Iterator[Application]:
    configure(folder)
    yield handler(MIDDLEWARE)
