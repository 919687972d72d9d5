import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecourt_cms import Pages, Previews, UrlSignatures
from forecourt_site import Domain, InvalidContent, Site
from support.content import MAIN


def link(made, page, number=None):
    with made.using(Previews) as previews:
        return previews.url(page.id, number)


def test_a_preview_shows_its_revision_and_is_neither_stored_nor_answered_from_the_cache(shop):
    made = shop(MAIN, modules=["forecourt_cms", "forecourt_page_cache"])
    page = made.page("/a", "Live", language="de")
    made.edit(page, title="Draft", publish=False)
    made.warm("/de/a")
    url = link(made, page)
    for _ in range(2):
        response = made.get(url)
        assert "<h1>Draft</h1>" in response.text
        assert response.headers["Cache-Status"] == "Forecourt; fwd=bypass"
    assert response.headers["Cache-Control"] == "no-store"
    assert response.headers["X-Robots-Tag"] == "noindex"
    assert (made.title(link(made, page, 1)), made.title("/de/a")) == ("Live", "Live")


def test_a_page_can_be_previewed_before_it_has_an_address(shop):
    made = shop(Site("main", domains=(Domain("https://shop.test", "en"),)))
    page = made.page("/on/*", "Day", params={"day": "date", "n": "int"}, publish=False)
    url = link(made, page)
    assert url.startswith("https://shop.test/on/2000-01-01/1?_preview=")
    assert made.title(url) == made.title(url.replace("/1?", "/2?")) == "Day"
    with pytest.raises(InvalidContent, match="no enabled domain in de"):
        link(made, made.page("/a", language="de"))


def test_a_bad_expired_or_borrowed_signature_is_a_403(shop):
    made = shop(MAIN, Site("other", domains=(Domain("/other", "en"),)))
    page, second = made.page("/a", "One"), made.page("/b", publish=False)
    made.edit(page, title="Two", publish=False)
    query = link(made, page, 1).partition("?")[2]
    assert made.title(f"/a?{query}") == "One"
    refused = [f"{path}?{query}" for path in ("/b", "/de/a", "/other/a")]
    refused += [
        f"/a?{query[:-4]}AAAA",
        f"/a?{query.replace(f'={page.id}-1.', f'={page.id}-2.')}",
        f"/b?{query.replace(f'={page.id}-', f'={second.id}-')}",
        f"/a?{query.replace('.', '.9', 1)}",
        "/a?_preview=",
        link(made.again(cms={"preview_lifetime": 0}), page),
        link(made.again(security={"secret": "another installation's secret, long enough"}), page),
    ]
    assert [made.title(url) for url in refused] == [403] * len(refused)

    @given(st.lists(st.sampled_from(query[9:].split(".")) | st.text(max_size=5), max_size=4))
    def check(parts):
        token = ".".join(parts)
        assert made.title("/a", query_string={"_preview": token}) == (
            "One" if token == query[9:] else 403
        )

    check()
    with made.using(Pages) as pages:
        pages.delete(page.id)
    assert made.title(f"/a?{query}") == 403


def test_a_preference_replaces_the_signatures(shop):
    class Plain(UrlSignatures):
        def sign(self, subject, expires):
            return "open-sesame"

        def verify(self, subject, signature):
            return signature == "open-sesame"

    made = shop(MAIN, configure=lambda setup: setup.preference(UrlSignatures, Plain))
    url = link(made, made.page("/a", "Draft", publish=False))
    assert (url.endswith(".open-sesame"), made.title(url)) == (True, "Draft")
