"""The frontend's widgets, as every area sees them."""

from __future__ import annotations

import html
import re

from forecourt import Bootstrap
from forecourt_cms.sanitising import Sanitiser
from forecourt_cms.widgets.signatures import Signatures

_COMMENT_OR_WIDGET = re.compile(
    r"""<!--.*?(?:-->|\Z)|<widget(?=[\s/>])((?:"[^"]*"|'[^']*'|[^>"'])*+)""",
    re.IGNORECASE | re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""([^\s"'/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?""")


class Widgets:
    """What the frontend's `[lists.widgets]` offers to editors."""

    def __init__(self, bootstrap: Bootstrap) -> None:
        self._bootstrap = bootstrap

    def usage(self) -> dict[str, str]:
        """Return an example tag for each widget."""
        return {each.name: each.usage() for each in self._signatures().by_name.values()}

    def check(self, body: str) -> None:
        """Raise InvalidContent if a body names an unknown widget, or gives one bad arguments."""
        for found in _COMMENT_OR_WIDGET.finditer(body):
            if found[1] is not None:
                attributes = attributes_of(found[1])
                self._signatures().find(attributes.pop("type", "")).bind(attributes)

    def _signatures(self) -> Signatures:
        return self._bootstrap.object_manager("frontend").get(Signatures)

    def _sanitiser(self) -> Sanitiser:
        return self._bootstrap.object_manager("frontend").get(Sanitiser)


def attributes_of(text: str) -> dict[str, str]:
    found = reversed(_ATTRIBUTE.findall(text))  # As in a browser, the first of a name counts.
    return {name.lower(): html.unescape("".join(value)) for name, *value in found}
