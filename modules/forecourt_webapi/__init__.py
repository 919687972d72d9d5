"""Typed services: the one model that REST, SOAP and their descriptions are derived from.

A service needs only the errors and the search types. The other names are what a protocol is
written with: forecourt_rest, forecourt_soap, or one of your own.
"""

from forecourt_webapi import shapes
from forecourt_webapi.caller import Caller
from forecourt_webapi.declarations import read_api
from forecourt_webapi.errors import InvalidInput, ServiceError, error_code, error_facts
from forecourt_webapi.json_body import JsonParser
from forecourt_webapi.outgoing import plain_default
from forecourt_webapi.search import Filter, SearchCriteria, SearchResult
from forecourt_webapi.services import Api, Operation, Service
from forecourt_webapi.text import Malformed, text_reader
from forecourt_webapi.xml_body import XmlParser
from forecourt_webapi.xml_reading import XmlReaders
from forecourt_webapi.xml_writing import XSI, NotXmlText, XmlWriters, xml_message

__all__ = [
    "XSI",
    "Api",
    "Caller",
    "Filter",
    "InvalidInput",
    "JsonParser",
    "Malformed",
    "NotXmlText",
    "Operation",
    "SearchCriteria",
    "SearchResult",
    "Service",
    "ServiceError",
    "XmlParser",
    "XmlReaders",
    "XmlWriters",
    "error_code",
    "error_facts",
    "plain_default",
    "read_api",
    "shapes",
    "text_reader",
    "xml_message",
]
