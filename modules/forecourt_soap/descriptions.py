"""Serves `?wsdl` and `?wsdl_list`."""

from __future__ import annotations

from urllib.parse import quote

import msgspec
from werkzeug.exceptions import BadRequest, NotFound

from forecourt import Area, Bootstrap, Request, Response, suggest
from forecourt_soap.wsdl import wsdl
from forecourt_webapi import Api, Caller


class Descriptions:
    def __init__(self, api: Api, area: Area, caller: Caller) -> None:
        self._api = api
        self._prefix = area.prefix
        self._caller = caller
        self.are_open = api.descriptions == "anonymous"

    def answer(self, request: Request, site: str) -> Response:
        """The address is worked out for each request, since a site may have many hosts."""
        asked = {key.lower() for key in request.args}
        if asked.isdisjoint(("wsdl", "wsdl_list")):
            raise BadRequest("Add ?wsdl_list or ?wsdl&services=NAME, or POST a call.")
        self._caller.require(self._api.descriptions)
        path = quote(request.root_path + self._prefix + (site and f"/{site}"))
        address, names = f"{request.scheme}://{request.host}{path}", self.chosen(request)
        if "wsdl_list" in asked:
            urls = {name: f"{address}?wsdl&services={name}" for name in names}
            return Response.whole(msgspec.json.encode(urls), 200, "application/json")
        if not names:
            raise NotFound("There is no service yet. Declare one in a module's etc/webapi.toml.")
        document = wsdl([self._api.services[name] for name in names], address)
        return Response.whole(document, 200, "text/xml; charset=utf-8")

    def chosen(self, request: Request) -> list[str]:
        """Return the services that the query names, or all if it names none."""
        known, listed = self._api.services, ",".join(request.args.getlist("services"))
        names = list(dict.fromkeys(filter(None, map(str.strip, listed.split(",")))))
        for name in names:
            if name not in known:
                fix = suggest(name[:100], known if self.are_open else (), "?wsdl_list names them.")
                raise NotFound(f"There is no service `{name[:100]}`. {fix}")
        return names or list(known)


class ExportWsdl:
    def __init__(self, bootstrap: Bootstrap) -> None:
        self._bootstrap = bootstrap

    def files(self, base_url: str) -> dict[str, bytes]:
        objects = self._bootstrap.object_manager("soap")
        address, services = base_url + objects.get(Area).prefix, objects.get(Api).services
        return {f"{name}.wsdl": wsdl([service], address) for name, service in services.items()}
