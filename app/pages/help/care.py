"""/help/care shows every guide, and /help/care/iron shows one. Any other word does not match."""

from typing import Any, Literal


def page(material: Literal["iron", "wood", "linen"] | None = None) -> dict[str, Any]:
    return {"material": material}
