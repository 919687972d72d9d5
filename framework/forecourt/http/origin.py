"""Refuses unsafe requests that another origin made a browser send."""

from __future__ import annotations

from werkzeug.exceptions import Forbidden

from forecourt.http.request import Request

SAFE_METHODS = frozenset({"GET", "HEAD", "OPTIONS"})
_DEFAULT_PORTS = {"http": ":80", "https": ":443"}


def check_origin(request: Request) -> None:
    """Raise Forbidden unless the request is from this origin, or not from a browser's page."""
    site = request.environ.get("HTTP_SEC_FETCH_SITE")
    origin = request.environ.get("HTTP_ORIGIN")
    if site:
        allowed = site in ("same-origin", "none")
    elif origin:
        # Only hosts are compared: behind a proxy that ends TLS, the schemes differ.
        scheme, _, host = origin.lower().partition("://")
        port = _DEFAULT_PORTS.get(scheme, "")
        allowed = bool(host) and host.removesuffix(port) == request.host.lower().removesuffix(port)
    else:
        allowed = True
    if not allowed:
        raise Forbidden("This request came from another site. Open the form here and try again.")
