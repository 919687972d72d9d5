"""Believes X-Forwarded-* headers, from trusted proxies only."""

from __future__ import annotations

import ipaddress
import re
from collections.abc import Iterable
from typing import Any

from forecourt.http.hosts import HOST

_PORT = re.compile(r"[1-9][0-9]{0,4}")
UNIX = "unix"


class Networks:
    """Addresses and CIDR ranges. "unix" stands for a peer on a Unix socket."""

    def __init__(self, entries: Iterable[str]) -> None:
        """Raises ValueError for an entry that is none of these."""
        names = [str(entry).strip() for entry in entries]
        self._unix = UNIX in names
        self._networks = [ipaddress.ip_network(n, strict=False) for n in names if n != UNIX]

    def __contains__(self, text: str | None) -> bool:
        if not text:
            return self._unix
        address = _address(text)
        return address is not None and any(address in network for network in self._networks)


def apply_forwarded(environ: dict[str, Any], trusted: Networks) -> None:
    """Give `environ` the client's address, scheme and host, as its trusted peer reports them."""
    # A client can start the list with anything, so it is read from the end.
    for hop in reversed(environ.get("HTTP_X_FORWARDED_FOR", "").split(",")):
        if hop := hop.strip():
            environ["REMOTE_ADDR"] = str(_address(hop) or "unknown")
            if hop not in trusted:
                break
    scheme, host, port = (
        environ.get(f"HTTP_X_FORWARDED_{name}", "").rpartition(",")[2].strip()
        for name in ("PROTO", "HOST", "PORT")
    )
    if scheme.lower() in ("http", "https"):
        environ["wsgi.url_scheme"] = scheme.lower()
    if HOST.fullmatch(host):
        environ["HTTP_HOST"] = host
    if _PORT.fullmatch(port) and (parts := HOST.fullmatch(environ.get("HTTP_HOST", ""))):
        environ["HTTP_HOST"] = f"{parts[1]}:{port}"


def _address(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    if text.startswith("["):
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    try:
        address = ipaddress.ip_address(text.partition("%")[0])
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
