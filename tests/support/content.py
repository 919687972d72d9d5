"""An installed application with sites and pages, and short ways to edit and to visit it."""

import contextlib
import re
from dataclasses import replace

import pytest
from click.testing import CliRunner

from forecourt.cli.modular import module_commands
from forecourt_cms import PageContent, Pages, Redirects
from forecourt_site import Domain, Site, Sites

MAIN = Site("main", default=True, domains=(Domain("/", "en"), Domain("/de", "de")))
BROWSER = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"


class Shop:
    def __init__(self, app, again):
        self.app = app
        self.again = again
        """Makes another worker of this project; its keywords are tables of configuration."""

    def get(self, url, **options):
        """`url` is a path or a full URL. The visitor has only the cookies that a header gives."""
        if found := re.fullmatch(r"(https?://[^/]+)(.*)", url):
            options["base_url"], url = found[1], found[2] or "/"
        client = self.app.new_client()
        return type(client)(client.application, use_cookies=False).get(url, **options)

    def title(self, url, **options):
        """Return the page's heading, or else its status."""
        response = self.get(url, **options)
        found = re.search("<h1>(.*?)</h1>", response.text)
        return found[1] if found and response.status_code == 200 else response.status_code

    def is_hit(self, url, **options):
        return self.get(url, **options).headers.get("Cache-Status") == "Forecourt; hit"

    def warm(self, *urls):
        for url in urls:
            self.get(url)
        assert [url for url in urls if not self.is_hit(url)] == []

    @contextlib.contextmanager
    def using(self, cls, area="global", **options):
        objects = self.app.bootstrap.object_manager(area)
        with objects.scope(**options):
            yield objects.get(cls)

    def page(self, path, title=None, key=None, language="en", site="main", publish=True, **fields):
        key = key or re.sub(r"\W", "_", path)
        with self.using(Pages) as pages:
            content = PageContent(path, title or path, **fields)
            return pages.create(site, language, key, content, "ann", publish=publish)

    def edit(self, page, publish=True, **changes):
        with self.using(Pages) as pages:
            latest = pages.revision(page.id)
            content = replace(latest.content, **changes)
            return pages.save(page.id, content, latest.number, "bob", publish=publish)

    def redirect(self, path, target, status=301, language="en"):
        with self.using(Redirects) as redirects:
            return redirects.save("main", language, path, target, status)

    def save_sites(self, *sites):
        with self.using(Sites) as service:
            return service.save(*sites)

    def run(self, *words):
        commands = module_commands(self.app.bootstrap)
        return CliRunner().invoke(commands, [str(word) for word in words], catch_exceptions=False)


@pytest.fixture
def shop(forecourt_app):
    """Make a Shop. Keywords that are not named here are tables of configuration."""

    def make(*sites, modules=("forecourt_cms",), configure=None, files=None, url="", **config):
        if url:
            config["db"] = {"url": url}
        app = forecourt_app(files=files, modules=modules, config=config, configure=configure)

        def again(**changes):
            both = {"paths": {"var": str(app.root / "var")}, **config, **changes}
            worker = forecourt_app(app.root, modules=modules, config=both, configure=configure)
            return Shop(worker, again)

        made = Shop(app.install(), again)
        if sites:
            made.save_sites(*sites)
        return made

    return make
