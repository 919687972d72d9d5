"""The `soap` area: services as SOAP 1.1 and 1.2, with their WSDL."""

from forecourt_soap.controller import SoapController
from forecourt_soap.faults import FaultRenderer

__all__ = ["FaultRenderer", "SoapController"]
