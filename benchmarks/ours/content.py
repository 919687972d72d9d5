"""Fills the database with sites and pages."""

import itertools

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from benchmarks.work.pages import Content, Page, host
from forecourt import Bootstrap
from forecourt_cms import PageContent, Pages
from forecourt_cms.models import PageRow
from forecourt_site import Domain, Site, Sites


def store(bootstrap: Bootstrap, content: Content) -> None:
    """One page is made as an editor would. The rest are copies of its row, which saves minutes."""
    objects, pages, languages = bootstrap.object_manager(), iter(content), content.languages
    with objects.scope():
        numbers = range(content.domains // len(languages))
        objects.get(Sites).save(*(_site(number, languages) for number in numbers))
    with objects.scope():
        first = _fields(next(pages), languages)
        text = PageContent(first["path"], first["title"], first["body"])
        objects.get(Pages).create(
            first["site"], first["language"], first["key"], text, publish=True
        )
    with objects.scope():
        session = objects.get(Session)
        model = dict(session.execute(select(PageRow.__table__)).mappings().one())
        del model["id"], model["html"], model["html_stamp"]
        while batch := [model | _fields(page, languages) for page in itertools.islice(pages, 5000)]:
            session.execute(insert(PageRow), batch)
    bootstrap.install()  # It sanitises the copies, as publishing would have.


def _site(number: int, languages: tuple[str, ...]) -> Site:
    domains = (
        Domain(f"http://{host(len(languages) * number + offset)}", language)
        for offset, language in enumerate(languages)
    )
    return Site(f"site{number}", default=number == 0, domains=tuple(domains))


def _fields(page: Page, languages: tuple[str, ...]) -> dict[str, str]:
    return {
        "site": f"site{page.domain // len(languages)}",
        "language": languages[page.domain % len(languages)],
        "key": page.slug,
        "path": f"/{page.slug}",
        "title": page.title,
        "body": page.body,
    }
