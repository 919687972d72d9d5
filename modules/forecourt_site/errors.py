"""The error for content that cannot be stored."""

from __future__ import annotations

from werkzeug.exceptions import BadRequest


class InvalidContent(BadRequest):
    """A site, page or redirect breaks a rule. The text is fit to show beside `field`."""

    def __init__(self, description: str, field: str | None = None) -> None:
        super().__init__(description)
        self.field = field

    def __str__(self) -> str:
        return str(self.description)
