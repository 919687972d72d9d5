import pytest

from forecourt_auth import OPERATOR, Login, Roles, Tokens, Users
from support.postgres import db_url  # noqa: F401


class Site:
    """An installed application. Each call of a service is a transaction of its own."""

    password = "correct horse"

    def __init__(self, app):
        self.app = app
        self.objects = app.bootstrap.object_manager()
        self.users, self.roles, self.tokens, self.login = (
            Service(self.objects, cls) for cls in (Users, Roles, Tokens, Login)
        )

    def add(self, name, *resources):
        """Add a user with a role of the same name, and return the user and its identity."""
        self.roles.create(name, resources, by=OPERATOR)
        user = self.users.create(name, self.password, [name], by=OPERATOR)
        return user, self.login.identity(user.id, user.stamp)


class Service:
    def __init__(self, objects, cls):
        self.objects, self.cls = objects, cls

    def __getattr__(self, method):
        def call(*arguments, **keywords):
            with self.objects.scope():
                return getattr(self.objects.get(self.cls), method)(*arguments, **keywords)

        return call


@pytest.fixture
def make_site(forecourt_app, db_url):  # noqa: F811
    def make(files=None, modules=(), password=None, store=None, **auth):
        auth["password"] = password or {"memory_kib": 8, "passes": 1}
        config = {"db": {"url": db_url}, "auth": auth, "store": store or {"lock_timeout": 30.0}}
        app = forecourt_app(files=files, modules=["forecourt_auth", *modules], config=config)
        return Site(app.install())

    return make


@pytest.fixture
def site(make_site):
    return make_site()
