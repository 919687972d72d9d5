import io

import pytest

from forecourt import Access, Identity, Raw, Request

PUBLIC = {"Cache-Control": "public, max-age=60"}


def serving(shop, action, configure=lambda setup: None):
    def declare(setup):
        setup.route("/", action)
        configure(setup)

    return shop(modules=["forecourt_page_cache"], configure=declare)


@pytest.mark.parametrize("is_chunked", [False, True])
def test_the_body_of_a_get_never_gets_into_a_stored_page(shop, is_chunked):
    def search(q: str = "nothing"):
        return Raw(q, headers=PUBLIC)

    made = serving(shop, search)
    chunked = {"CONTENT_LENGTH": "", "HTTP_TRANSFER_ENCODING": "chunked"}
    sent = made.get(
        "/",
        input_stream=io.BytesIO(b"q=mine"),
        content_type="application/x-www-form-urlencoded",
        environ_overrides=chunked | {"wsgi.input_terminated": True} if is_chunked else {},
    )
    assert (sent.text, sent.cache_control.private) == ("mine", True)
    assert sent.headers["Cache-Status"].endswith("request-body")
    assert made.get("/", headers={"Content-Length": "0"}).text == "nothing"
    assert made.is_hit("/")


def test_every_line_of_vary_counts_when_cookie_is_added_to_it(shop):
    def guard(request, handler):
        request.cookies.get("name")
        return handler(request)

    def greet(request: Request):
        headers = [*PUBLIC.items(), ("Vary", "X-A"), ("Vary", "X-Name")]
        return Raw(request.headers["X-Name"], headers=headers)

    made = serving(shop, greet, lambda setup: setup.middleware(guard))
    assert [made.get("/", headers={"X-Name": name}).text for name in "ab"] == ["a", "b"]
    assert made.is_hit("/", headers={"X-Name": "a"})


def test_a_page_that_turns_public_unwatched_is_not_offered_to_a_cdn(shop):
    def action(first: bool = False):
        return Raw(headers={} if first else PUBLIC | {"Set-Cookie": "visitor=ann"})

    made = serving(shop, action)
    made.get("/?first=1")
    assert made.get("/").headers["Cache-Control"] == "private, no-cache"


@pytest.mark.parametrize("is_asked_early", [False, True])
def test_a_page_for_a_known_caller_is_never_stored(shop, is_asked_early):
    class ByProxy:
        def authenticate(self, request):
            name = request.headers.get("X-Remote-User")
            return Identity(name) if name else None

    class Early:
        def __init__(self, access: Access):
            self.access = access

        def process(self, request, handler):
            if is_asked_early:
                self.access.allows("authenticated")
            return handler(request)

    def greet(access: Access):
        return Raw(access.identity.name if access.identity else "guest", headers=PUBLIC)

    def configure(setup):
        setup.add("authenticators", ByProxy)
        setup.middleware(Early)

    made = serving(shop, greet, configure)
    own = made.get("/", headers={"X-Remote-User": "ann"})
    assert (own.text, own.cache_control.private) == ("ann", True)
    guest = made.get("/")
    assert (guest.text, guest.cache_control.private) == ("guest", True)
    assert guest.headers["Cache-Status"].endswith("detail=read-identity")
    assert made.get("/", headers={"X-Remote-User": "ann"}).text == "ann"


def test_a_guard_that_asks_who_is_calling_leaves_a_guests_page_in_the_cache(shop):
    class Nobody:
        def authenticate(self, request):
            return None

    class Guard:
        def __init__(self, access: Access):
            self.access = access

        def process(self, request, handler):
            return Raw("staff") if self.access.identity else handler(request)

    def configure(setup):
        setup.add("authenticators", Nobody)
        setup.middleware(Guard)

    made = serving(shop, lambda: Raw("all", headers=PUBLIC), configure)
    assert (made.get("/").text, made.is_hit("/")) == ("all", True)


def test_a_caller_whom_outer_middleware_knows_does_not_get_the_guests_page(shop):
    class ByProxy:
        def authenticate(self, request):
            return Identity("ann") if "X-Remote-User" in request.headers else None

    class Who:
        def __init__(self, access: Access):
            self.name = access.identity.name if access.identity else "guest"

        def process(self, request, handler):
            return handler(request)

    def greet(who: Who):
        return Raw(who.name, headers=PUBLIC)

    def configure(setup):
        setup.add("authenticators", ByProxy)
        setup.middleware(Who)

    made = serving(shop, greet, configure)
    assert (made.get("/").text, made.is_hit("/")) == ("guest", True)
    own = made.get("/", headers={"X-Remote-User": "ann"})
    assert (own.text, own.cache_control.private) == ("ann", True)
