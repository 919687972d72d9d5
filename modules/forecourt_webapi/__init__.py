"""Typed services: the one model that REST, SOAP and their descriptions are derived from.

The names in `__all__` are the public ones. The others are shared with forecourt_rest and
forecourt_soap, which are released together with this module, and may change.
"""

from forecourt_webapi import shapes as shapes
from forecourt_webapi.declarations import ApiResources
from forecourt_webapi.declarations import read_api as read_api
from forecourt_webapi.errors import InvalidInput, ServiceError
from forecourt_webapi.errors import error_code as error_code
from forecourt_webapi.errors import error_facts as error_facts
from forecourt_webapi.json_body import JsonParser as JsonParser
from forecourt_webapi.outgoing import plain_default as plain_default
from forecourt_webapi.search import Filter, SearchCriteria, SearchResult
from forecourt_webapi.services import Api as Api
from forecourt_webapi.services import Caller as Caller
from forecourt_webapi.services import Operation as Operation
from forecourt_webapi.services import Service as Service
from forecourt_webapi.text import Malformed as Malformed
from forecourt_webapi.text import text_reader as text_reader
from forecourt_webapi.xml_body import XmlParser as XmlParser
from forecourt_webapi.xml_reading import XmlReaders as XmlReaders
from forecourt_webapi.xml_writing import XSI as XSI
from forecourt_webapi.xml_writing import NotXmlText as NotXmlText
from forecourt_webapi.xml_writing import XmlWriters as XmlWriters
from forecourt_webapi.xml_writing import xml_message as xml_message

__all__ = [
    "ApiResources",
    "Filter",
    "InvalidInput",
    "SearchCriteria",
    "SearchResult",
    "ServiceError",
]
