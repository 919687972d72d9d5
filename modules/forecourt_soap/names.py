"""The names that messages and the WSDL must agree on."""

from __future__ import annotations

from forecourt_webapi import Operation

NAMESPACE = "urn:forecourt"
GENERAL_FAULT = "Error"


def namespace_of(service: str) -> str:
    return f"{NAMESPACE}:{service}"


def response_name(operation: Operation) -> str:
    return f"{operation.name}Response"


def fault_name(operation: Operation, error: type[BaseException]) -> str:
    """Return the element of the nearest error that the operation declares."""
    declared = (cls.__name__ for cls in error.__mro__ if cls in operation.errors)
    return next(declared, GENERAL_FAULT)


def fault_names(operation: Operation) -> list[str]:
    return list(dict.fromkeys([*(cls.__name__ for cls in operation.errors), GENERAL_FAULT]))
