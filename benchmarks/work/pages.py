"""Stored pages of about 3 kB, in a layout, on sites with a domain for each language."""

from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.exchange import Answer, Call

_ASKED = 100
_PARAGRAPH = "<p>Since 1998 we have sold <b>kitchen tools</b> that last for a lifetime.</p>"


@dataclass(frozen=True)
class Page:
    domain: int
    number: int

    @property
    def slug(self) -> str:
        return f"page-{self.number}"

    @property
    def title(self) -> str:
        return f"Page {self.number} of domain {self.domain}."

    @property
    def body(self) -> str:
        return f"<h2>About {self.title}</h2>{_PARAGRAPH * 40}"


@dataclass(frozen=True)
class Content:
    pages: int
    domains: int
    languages: tuple[str, ...] = ("en", "de")

    def __iter__(self) -> Iterator[Page]:
        return map(self._page, range(self.pages))

    def call(self, number: int) -> Call:
        """Ask in turn for a hundred pages from all over the content."""
        turn, stride = number % _ASKED, self.pages // _ASKED
        page = self._page(turn * stride + turn * 37 % stride)

        def is_right(answer: Answer) -> bool:
            text = answer.body.decode()
            return f"<title>{page.title}" in text and page.body in text

        return Call(f"/{page.slug}", is_right, host=host(page.domain))

    def _page(self, index: int) -> Page:
        return Page(index % self.domains, index // self.domains)


# Like Wagtail's pages, these have no translations to link to.
ONE_LANGUAGE = Content(pages=100, domains=2, languages=("en",))
SMALL = Content(pages=100, domains=2)
LARGE = Content(pages=100_000, domains=1000)


def host(domain: int) -> str:
    return f"site{domain}.test"


def hit(header: str, mark: str, number: int) -> Call:
    """Ask for a page that must come from the cache, which `header` shows by having `mark`."""
    call = ONE_LANGUAGE.call(number)

    def is_right(answer: Answer) -> bool:
        value = answer.header(header)
        return bool(value) and mark in value and call.is_right(answer)

    return call._replace(is_right=is_right)
