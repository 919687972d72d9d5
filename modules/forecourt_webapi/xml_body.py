"""Parses XML, within the limits. A document with a DOCTYPE never reaches the parser."""

from __future__ import annotations

import re
from concurrent.futures import ThreadPoolExecutor

from lxml import etree
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

from forecourt_webapi.charsets import as_utf8
from forecourt_webapi.incoming import too_deep
from forecourt_webapi.limits import Limits

_DECLARED = re.compile(rb"""\s*+<\?xml\s[^>]{0,200}?encoding\s*=\s*["']([\w.:-]{1,40})""").match
_DECLARATION = re.compile(rb"\s*+<\?xml\s[^<>]*+>").match
# Past the root's `<`, the word is text in CDATA or a comment, or else a syntax error.
_PROLOG_AND_ROOT = re.compile(rb"(?:\s++|<\?[^<]*?\?>|<!--.*?-->)*+<[^!?]", re.DOTALL).match
_ROOM_FOR_NAMES = 4 * 2**20
_names_kept = etree.memory_debugger.dict_size


class XmlParser:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._parser = _new_parser()  # lxml locks it while it is in use, so threads can share it.
        self._room = _ROOM_FOR_NAMES

    def parse(self, data: bytes, charset: str | None) -> etree._Element:
        """Return the root. `charset`, from Content-Type, outranks the document's declaration."""
        if not charset and (declared := _DECLARED(data)):
            charset = declared[1].decode()
        if charset and charset.lower().startswith(("utf-16", "utf-32")) and b"\0" not in data[:4]:
            charset = None  # .NET's StringWriter declares UTF-16 for text that is sent as UTF-8
        data = as_utf8(data, charset)
        if declaration := _DECLARATION(data):
            data = data[declaration.end() :]
        if b"<!DOCTYPE" in data and not _PROLOG_AND_ROOT(data):
            raise BadRequest("The XML has a DOCTYPE, and none is accepted. Remove it.")
        most = self._limits.max_values
        if len(data) > most and _nodes(data) > most:
            raise RequestEntityTooLarge(f"The XML has over {most} elements or attributes.")
        try:
            return self._tree(data)
        except etree.XMLSyntaxError as error:
            if "Excessive depth" in error.msg:
                raise BadRequest(too_deep(self._limits.max_depth)) from None
            if "XML_PARSE_HUGE" in error.msg:
                cause = "The XML has a single text of over 10,000,000 bytes."
                raise RequestEntityTooLarge(f"{cause} Send it in parts, or as JSON.") from None
            raise BadRequest(f"The XML is malformed: {error.msg[:300]}.") from None

    def _tree(self, data: bytes) -> etree._Element:
        """lxml keeps each name that a thread has parsed until that thread ends.

        So that made-up names cannot fill a worker's memory, the bodies that add any are counted,
        and one for which there is no room left is parsed in a thread of its own.
        """
        if len(data) > self._room:
            with ThreadPoolExecutor(1) as thread:
                return thread.submit(lambda: etree.fromstring(data, _new_parser())).result()
        known = _names_kept()
        try:
            return etree.fromstring(data, self._parser)
        finally:
            if _names_kept() > known:
                self._room -= len(data)


def _new_parser() -> etree.XMLParser:
    return etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )


def _nodes(data: bytes) -> int:
    """Count the elements, or the attributes if they are more."""
    tags = data.count(b"<") - data.count(b"</")
    squeezed = data.translate(None, b" \t\r\n")
    return max(tags, squeezed.count(b'="') + squeezed.count(b"='"))
