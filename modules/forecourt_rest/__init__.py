"""The `rest` area: services as JSON or XML over HTTP, with an OpenAPI description."""

from forecourt_rest.controller import RestController
from forecourt_rest.problems import ProblemRenderer

__all__ = ["ProblemRenderer", "RestController"]
