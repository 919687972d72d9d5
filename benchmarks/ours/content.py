"""Fills the database with sites and pages."""

import itertools

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from benchmarks.work.pages import Content, Page, host
from forecourt import Bootstrap
from forecourt_cms import PageContent, Pages
from forecourt_cms.models import PageRow
from forecourt_site import Domain, Site, Sites

_LANGUAGES = ("en", "de")


def store(bootstrap: Bootstrap, content: Content) -> None:
    """One page is made as an editor would. The rest are copies of its row, which saves minutes."""
    objects, pages = bootstrap.object_manager(), iter(content)
    with objects.scope():
        objects.get(Sites).save(*map(_site, range(content.domains // 2)))
    with objects.scope():
        first = _fields(next(pages))
        text = PageContent(first["path"], first["title"], first["body"])
        objects.get(Pages).create(
            first["site"], first["language"], first["key"], text, publish=True
        )
    with objects.scope():
        session = objects.get(Session)
        model = dict(session.execute(select(PageRow.__table__)).mappings().one())
        del model["id"]
        while batch := [model | _fields(page) for page in itertools.islice(pages, 5000)]:
            session.execute(insert(PageRow), batch)


def _site(number: int) -> Site:
    domains = (
        Domain(f"http://{host(2 * number + offset)}", language)
        for offset, language in enumerate(_LANGUAGES)
    )
    return Site(f"site{number}", default=number == 0, domains=tuple(domains))


def _fields(page: Page) -> dict[str, str]:
    return {
        "site": f"site{page.domain // 2}",
        "language": _LANGUAGES[page.domain % 2],
        "key": page.slug,
        "path": f"/{page.slug}",
        "title": page.title,
        "body": page.body,
    }
