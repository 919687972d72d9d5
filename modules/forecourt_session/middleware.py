"""Saves a session that was used, and sends its cookie."""

from __future__ import annotations

import functools
from urllib.parse import quote

import werkzeug

from forecourt import Area, Handler, Request
from forecourt_session.options import Options
from forecourt_session.state import ENVIRON_KEY, State


class SessionMiddleware:
    def __init__(self, options: Options, area: Area) -> None:
        self._options = options
        self._prefix = area.prefix

    def process(self, request: Request, handler: Handler) -> werkzeug.Response:
        response = handler(request)
        if (state := request.environ.setdefault(ENVIRON_KEY, None)) is not None:
            request.environ[ENVIRON_KEY] = None
            try:
                self._finish(state, request, response)
            except BaseException:
                response.close()
                raise
        return response

    def _finish(self, state: State, request: Request, response: werkzeug.Response) -> None:
        options = self._options
        send = functools.partial(
            response.set_cookie,
            options.cookie_name,
            path=options.cookie_path or quote(request.root_path + self._prefix) or "/",
            secure=request.is_secure or options.same_site == "None",
            httponly=True,
            samesite=options.same_site,
        )
        if created := state.save():
            send(created.id, max_age=options.absolute_timeout if options.persistent else None)
        elif state.destroyed:
            send("", max_age=0, expires=0)
        _make_private(response)


def _make_private(response: werkzeug.Response) -> None:
    headers = response.headers
    for name in ("Cache-Control", "Vary"):  # werkzeug reads only the first line of each.
        if len(lines := headers.getlist(name)) > 1:
            headers[name] = ", ".join(lines)
    control = response.cache_control
    for directive in [name for name in control if name.lower() in ("public", "s-maxage")]:
        del control[directive]
    control.private = True
    response.vary.add("Cookie")
