import pytest

from forecourt import Layout, Page, Request, SiteContext, Template

ACME = "modules/acme"
THEMES = "app/design/frontend"


class ChooseFromQuery:
    def __init__(self, site: SiteContext):
        self.site = site

    def process(self, request, handler):
        self.site.theme = request.args.get("theme", self.site.theme)
        self.site.locale = request.args.get("locale", self.site.locale)
        return handler(request)


def show(setup):
    setup.middleware(ChooseFromQuery)

    @setup.route("/template")
    def template(request: Request, name: str):
        return Template(name, request.args.to_dict())

    @setup.route("/layout")
    def layout(request: Request, handles: list[str]):
        return Layout(request.args.to_dict(), handles=handles)

    @setup.route("/page")
    def page(request: Request, handles: list[str]):
        return Page(request.args.to_dict(), handles=handles)


@pytest.fixture
def views(forecourt_app):
    """A project with the module acme, whose pages are chosen and filled by the query.

    In the names of `files`, "@" is acme's view/frontend/ and "~" the folder of the themes.
    """

    def make(files, theme="", **config):
        files = {
            name.replace("@", f"{ACME}/view/frontend/").replace("~", f"{THEMES}/"): content
            for name, content in files.items()
        }
        config["view"] = {"themes": {"frontend": theme}, **config.get("view", {})}
        own = {f"{ACME}/etc/module.toml": "", f"{ACME}/__init__.py": ""}
        app = forecourt_app(files=own | files, config=config, configure=show)
        app.text = lambda path, **query: app.client.get(path, query_string=query).text
        app.render = lambda name, **query: app.text("/template", name=name, **query)
        return app

    return make
