"""Lets pages of other origins call the API, as `[rest.cors]` allows."""

from __future__ import annotations

import re
from dataclasses import dataclass

import werkzeug

from forecourt import Request, Startup

_ORIGIN = re.compile(r"\*|[a-z][a-z0-9+.-]*://(\[[0-9a-f:]+\]|[a-z0-9._-]+)(:[0-9]+)?")
_HEADER = re.compile(r"[A-Za-z0-9_*-]+")


@dataclass(frozen=True)
class Cors:
    origins: frozenset[str]
    headers: str
    expose: str
    credentials: bool
    max_age: int

    def share(self, request: Request, response: werkzeug.Response) -> werkzeug.Response:
        """Add the headers by which a browser lets the asking page see `response`."""
        if not self.origins:
            return response
        origin, headers = "*" if "*" in self.origins else request.origin, response.headers
        if origin != "*":
            response.vary.add("Origin")
        if origin not in self.origins:
            return response
        headers["Access-Control-Allow-Origin"] = origin
        if self.credentials:
            headers["Access-Control-Allow-Credentials"] = "true"
        if request.method == "OPTIONS" and "Allow" in headers:
            headers["Access-Control-Allow-Methods"] = headers["Allow"]
            headers["Access-Control-Allow-Headers"] = self.headers
            headers["Access-Control-Max-Age"] = str(self.max_age)
        elif self.expose:
            headers["Access-Control-Expose-Headers"] = self.expose
        return response


def read_cors(startup: Startup) -> Cors:
    config = startup.config

    def checked(name: str, form: re.Pattern[str], fix: str) -> list[str]:
        key = f"rest.cors.{name}"
        values = [str(value) for value in config[key]]
        for value in values:
            if not form.fullmatch(value):
                startup.problems.error(config.origin(key), f'`{key}` cannot hold "{value}".', fix)
        return values

    fix = 'Write it in lower case with no path, as in "https://app.example", or write "*".'
    origins = checked("origins", _ORIGIN, fix)
    credentials = config["rest.cors.credentials"]
    if credentials and "*" in origins:
        cause = 'With `credentials`, the origin "*" would let any page act as its visitor.'
        startup.problems.error(config.origin("rest.cors.origins"), cause, "List the origins.")
    return Cors(
        frozenset(re.sub(r"^(http:.*):80$|^(https:.*):443$", r"\1\2", each) for each in origins),
        ", ".join(checked("headers", _HEADER, "Give one header's name in each item.")),
        ", ".join(checked("expose", _HEADER, "Give one header's name in each item.")),
        credentials,
        config["rest.cors.max_age"],
    )
