from wagtail.fields import RichTextField
from wagtail.models import Locale, Page, Site

from benchmarks.work.pages import Content, host


class Article(Page):
    body = RichTextField()
    template = "article.html"


def store(content: Content) -> None:
    Locale.objects.create(language_code="en")
    root, homes = Page.add_root(title="Root", slug="root"), []
    for domain in range(content.domains):
        homes.append(root.add_child(instance=Page(title="Home", slug=f"home-{domain}")))
        Site.objects.create(hostname=host(domain), root_page=homes[-1])
    for page in content:
        article = Article(title=page.title, slug=page.slug, body=page.body)
        homes[page.domain].add_child(instance=article)
