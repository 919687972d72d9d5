import contextlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from forecourt.testing import write_files
from support.server import INDEX, gunicorn

PROJECT = {
    "pub/index.py": INDEX,
    "etc/config.toml": "http.max_body = 1000",
    "big.bin": b"x" * 300_000,
    "modules/acme/etc/module.toml": "",
    "modules/acme/etc/di.toml": """
        areas.partner.front_name = "partner"
        types.lease = { factory = "acme:lease", lifetime = "request" }
    """,
    "modules/acme/etc/partner/di.toml": 'preferences."acme:Prices" = "acme:Wholesale"',
    "modules/acme/etc/routes.toml": 'routes.all = { path = "/<what>", action = "acme:Do" }',
    "modules/acme/__init__.py": """
        import time
        from dataclasses import dataclass
        from forecourt import *

        built, open_leases = [], []

        class Prices:
            def __init__(self):
                time.sleep(0.1)
                built.append(type(self).__name__)

        class Wholesale(Prices): ...

        class User:
            def __init__(self, request: Request):
                self.name = request.args.get("user", "")

        def lease(user: User):
            open_leases.append(user.name)
            try:
                yield user
            finally:
                open_leases.remove(user.name)
                assert user.name != "clumsy"

        @dataclass
        class Do(Action):
            objects: ObjectManager
            prices: Prices
            user: Lazy[User]
            methods = ("GET", "POST")

            def execute(self, what: str, request: Request):
                self.objects.get("lease")
                if what == "stream":
                    count = int(request.args["count"])
                    return Response(f"{self.user().name in open_leases} " for _ in range(count))
                if what == "file":
                    return File("big.bin")
                if what == "body":
                    return Raw(request.get_data())
                time.sleep(0.002)
                return Json([self.user().name, type(self.prices).__name__, built, open_leases])
    """,
}


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return write_files(tmp_path_factory.mktemp("project"), PROJECT)


@pytest.fixture(scope="module")
def one_thread(root):
    with gunicorn(root) as server:
        yield server


def test_no_response_carries_another_requests_object(root):
    def visit(number):
        prefix, prices = [("", "Prices"), ("/partner", "Wholesale")][number % 2]
        user, kind, built, _ = json.loads(server.request(f"{prefix}/who?user={number}").body)
        return (user, kind) == (str(number), prices) and built.count(prices) == 1

    options = ("--preload", "--workers", "2", "--threads", "8")
    with gunicorn(root, *options) as server, ThreadPoolExecutor(16) as pool:
        assert all(pool.map(visit, range(600)))


def test_a_stream_uses_its_requests_services_to_the_last_chunk(one_thread):
    assert one_thread.request("/stream?user=ann&count=3").text == "True True True "


@pytest.mark.parametrize(
    ("method", "path"),
    [
        ("GET", "/stream?user=gone&count=100000000"),
        ("HEAD", "/stream?user=head&count=1"),
        ("GET", "/file?user=file"),
        ("GET", "/who?user=clumsy"),
    ],
)
def test_the_threads_next_request_is_clean(one_thread, method, path):
    with contextlib.closing(one_thread.connect()) as connection:
        connection.request(method, path)
        with connection.getresponse() as response:
            assert response.status == 200
            response.read(10)
    user, _, _, leases = json.loads(one_thread.request("/who?user=next").body)
    assert (user, leases) == ("next", ["next"])


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(("size", "status"), [(1000, 200), (1001, 413)])
def test_a_body_over_the_limit_is_refused(one_thread, chunked, size, status):
    body = b"x" * size
    reply = one_thread.request("/body", "POST", iter([body]) if chunked else body)
    assert (reply.status, reply.body == body) == (status, status == 200)


@pytest.mark.parametrize("path", ["/%FF", "/partner/%C3", "/a%00"])
def test_a_path_that_is_not_utf_8_text_is_a_400(one_thread, path):
    assert one_thread.request(path).status == 400
