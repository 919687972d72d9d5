"""Logging in and out, and one's own password."""

from __future__ import annotations

from dataclasses import dataclass

from werkzeug.exceptions import NotFound, TooManyRequests, Unauthorized
from wtforms import PasswordField, StringField
from wtforms.validators import EqualTo, InputRequired

from forecourt import Access, Action, Json, Redirect, Request, Result, Template
from forecourt_admin import Admin, Audit, Form, FormPage
from forecourt_admin.addresses import Addresses
from forecourt_admin.controllers.admin import home
from forecourt_admin.login import AdminLogin
from forecourt_auth import Login, Users
from forecourt_session import Session

_CURRENT = {"autocomplete": "current-password"}
_NEW = {"autocomplete": "new-password"}


class LoginForm(Form):
    username = StringField(
        "User name",
        [InputRequired("Enter your user name.")],
        render_kw={"autocomplete": "username", "autocapitalize": "none", "autofocus": True},
    )
    password = PasswordField(
        "Password", [InputRequired("Enter your password.")], render_kw=_CURRENT
    )


@dataclass
class LogIn(Action):
    methods = ("GET", "POST")
    access = "anonymous"

    addresses: Addresses
    caller: Access
    login: Login
    users: Users
    session: AdminLogin
    audit: Audit

    def execute(self, request: Request, next: str = "") -> Result:
        onward = Redirect(self.addresses.inside(next) or self.addresses.home, status=303)
        form, page = LoginForm(request), Template("forecourt_admin::login.html")
        if not form.is_sent and self.caller.identity:
            return onward
        if form.accepted():
            name, password = form.username.data or "", form.password.data or ""
            try:
                user = self.login.check(name, password, request.remote_addr)
            except TooManyRequests as error:
                form.refuse(str(error.description))
                page.set_status(429).set_header("Retry-After", str(error.retry_after))
            except Unauthorized as error:
                form.refuse(str(error.description))
                self._record_failure(name)
            else:
                self.session.begin(user)
                self.audit.record("Logged in.", user=user.name)
                return onward
        page.context.update(form=form, title="Log in")
        return page

    def _record_failure(self, name: str) -> None:
        # An unknown name is not kept: it may be a password, typed into the wrong field.
        try:
            self.audit.record("A login failed.", user=self.users.named(name).name)
        except NotFound:
            self.audit.record("A login with an unknown name failed.", user="")


@dataclass
class LogOut(Action):
    methods = ("POST",)
    access = "authenticated"

    admin: Admin
    session: AdminLogin
    audit: Audit

    def execute(self) -> Redirect:
        self.audit.record("Logged out.")
        self.session.end()
        return Redirect(self.admin.url(LogIn), status=303)


@dataclass
class Token(Action):
    """The form token, or null. A form asks before it is sent, so a time-out loses no text."""

    access = "anonymous"

    caller: Access
    session: Session

    def execute(self) -> Json:
        return Json({"token": self.session.csrf_token() if self.caller.identity else None})


class PasswordForm(Form):
    # It tells a password manager which account this is.
    username = StringField("User name", render_kw={"autocomplete": "username", "readonly": True})
    current = PasswordField("Current password", [InputRequired()], render_kw=_CURRENT)
    password = PasswordField("New password", [InputRequired()], render_kw=_NEW)
    again = PasswordField(
        "New password again",
        [InputRequired(), EqualTo("password", "The two passwords differ.")],
        render_kw=_NEW,
    )


@dataclass
class Password(Action):
    methods = ("GET", "POST")
    access = "authenticated"

    admin: Admin
    login: Login
    session: AdminLogin

    def execute(self, request: Request) -> Result:
        form = PasswordForm(request, data={"username": self.admin.user.name})
        user_id = self.admin.user.claims["user_id"]
        if form.accepted():
            current, new = form.current.data or "", form.password.data or ""
            try:
                with form.catching("password"):
                    user = self.login.change_password(user_id, current, new, request.remote_addr)
                    self.session.begin(user)
                    return self.admin.done("Changed the password.", home.Index)
            except TooManyRequests as error:
                form.refuse(str(error.description), "current")
        intro = "You stay logged in here, and are logged out everywhere else."
        return FormPage("Your password", form, intro=intro, submit="Change password")
