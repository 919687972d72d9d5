"""Works in the admin as a browser without scripts would."""

import re
from urllib.parse import urljoin

import lxml.html
from werkzeug.datastructures import MultiDict

from forecourt_auth import OPERATOR, Roles, Users
from support.server import CHECKOUT

PASSWORD = "a password for tests"
SECRET = "only for tests, and long enough to pass for a real one"
FAST_HASHES = {"auth": {"password": {"memory_kib": 8, "passes": 1}}}


def add_user(app, name, *resources):
    """Add a user, with a role of the same name."""
    objects = app.bootstrap.object_manager()
    with objects.scope():
        objects.get(Roles).create(name, resources, by=OPERATOR)
        return objects.get(Users).create(name, PASSWORD, [name], by=OPERATOR).id


def manual_example():
    """Return the files of the module that docs/admin.md shows."""
    blocks = re.findall(
        r"```\w+\n# (acme_shop/\S+)\n(.*?)```", (CHECKOUT / "docs/admin.md").read_text(), re.S
    )
    return {f"modules/{name}": text for name, text in blocks}


class Visitor:
    def __init__(self, app, **options):
        self.client = app.new_client()
        self.options = options

    def log_in(self, name, password=PASSWORD, at="/admin/login"):
        return self.open(at).press("Log in", username=name, password=password)

    def open(self, url, method="GET", data=None):
        base = self.options.get("base_url", "")
        self.response = self.client.open(
            url.removeprefix("/" + base.split("/", 3)[3] if base.count("/") > 2 else ""),
            method=method,
            data=data,
            **self.options,
        )
        self.url, self.status = url, self.response.status_code
        if self.status in (302, 303):
            return self.open(self.response.location)
        self.page = lxml.html.fromstring(self.response.text)
        return self

    def follow(self, text):
        return self.open(self._named("//a[not(ancestor::header)]", text).get("href"))

    def press(self, text, values=None, **more):
        """Send a button's form, with what it shows and `values`. None takes a field out."""
        button = self._named("//button[not(ancestor::dialog)]", text)
        owner = button.get("form")
        form = self.page.get_element_by_id(owner) if owner else next(button.iterancestors("form"))
        data = MultiDict([(k, v.removeprefix("\n")) for k, v in form.form_values()])
        if button.get("name"):
            data[button.get("name")] = button.get("value")
        for name, value in {**(values or {}), **more}.items():
            data.setlist(name, [] if value is None else value if type(value) is list else [value])
        url = urljoin(self.url, button.get("formaction") or form.get("action") or "")
        return self.open(url, "POST", {name: data.getlist(name) for name in data})

    def texts(self, xpath):
        return [" ".join(found.text_content().split()) for found in self.page.xpath(xpath)]

    def value(self, name):
        return self.page.xpath("//*[@name=$name]", name=name)[0].value

    @property
    def token(self):
        return self.value("_token")

    @property
    def heading(self):
        return self.texts("//h1")[0]

    @property
    def notice(self):
        return " ".join(self.texts("//main/*[contains(@class, 'notice')]"))

    @property
    def errors(self):
        """The error beside each field, by the field's name."""
        found = self.page.xpath("//*[@class='field-error'][@id]")
        return {each.get("id").removesuffix("-error"): each.text for each in found}

    @property
    def rows(self):
        return self.texts("//tbody/tr/th")

    @property
    def menu(self):
        return self.texts("//nav[@id='admin-menu']//a")

    def _named(self, xpath, text):
        found = [each for each in self.page.xpath(xpath) if each.text_content().strip() == text]
        assert found, f"{self.url} has no {text!r}, only {self.texts(xpath)}"
        return found[0]
