"""The results that show a screen in the admin's shell."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy.orm import Session

from forecourt import ObjectManager, Page, Request, Response
from forecourt_admin.addresses import Addresses
from forecourt_admin.buttons import Button, shown
from forecourt_admin.forms import Form


class Screen(Page):
    """A heading, and under it `template` with `context`.

    `back` is a link above the heading, `buttons` stand beside it, and `intro` and `tabs` below.
    """

    def __init__(
        self,
        title: str,
        template: str,
        context: Mapping[str, Any] | None = None,
        *,
        intro: str = "",
        back: Button | None = None,
        buttons: Sequence[Button] = (),
        tabs: Sequence[Button] = (),
        status: int = 200,
    ) -> None:
        super().__init__(context, title=title, handles=["admin_screen"], status=status)
        self.template = template
        self.intro = intro
        self.back = back
        self.buttons = list(buttons)
        self.tabs = list(tabs)

    def render(self, request: Request, objects: ObjectManager) -> Response:
        self.context.update(self._context(request, objects))
        return super().render(request, objects)

    def _context(self, request: Request, objects: ObjectManager) -> dict[str, Any]:
        addresses = objects.get(Addresses)
        tabs = shown(self.tabs, addresses)
        is_open = [tab for tab in tabs if _leads_here(tab.button, request)]
        screen = {
            "title": self.title,
            "template": self.template,
            "intro": self.intro,
            "back": next(iter(shown([self.back] if self.back else [], addresses)), None),
            "buttons": shown(self.buttons, addresses),
            "tabs": tabs,
            "open_tab": max(is_open, key=lambda tab: len(tab.url), default=None),
        }
        return {"screen": screen}


class FormPage(Screen):
    """A form, with its errors beside their fields. If it has any, the transaction is rolled back.

    A `template` of one's own extends the stock one. Other arguments are those of Screen.
    """

    def __init__(
        self,
        title: str,
        form: Form,
        *,
        submit: str = "Save",
        template: str = "forecourt_admin::form.html",
        **options: Any,
    ) -> None:
        super().__init__(title, template, **options)
        self.form = form
        self.submit = submit

    def _context(self, request: Request, objects: ObjectManager) -> dict[str, Any]:
        if self.form.errors:
            objects.get(Session).rollback()
        own = {"form": self.form, "submit": self.submit, "text_names": self.form._text_names()}
        return super()._context(request, objects) | own


def _leads_here(button: Button, request: Request) -> bool:
    params = (button.params or {}).items()
    return button.action is request.action and all(request.args.get(k) == str(v) for k, v in params)
