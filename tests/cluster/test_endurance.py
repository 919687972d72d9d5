"""One worker, with every stock module, under requests that are never the same twice."""

import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from support.nodes import megabytes, open_files

REQUESTS = 200_000
WARM_UP = 40_000
CLIENTS = 2
ENVELOPE = (
    '<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>'
    '<get xmlns="urn:forecourt:products"><sku>{n}</sku><x{n}/></get></Body></Envelope>'
)
CRAWLER = {"User-Agent": "Googlebot/2.1 {n}"}

# Weight, status, path, headers, body. What costs least weighs most, to keep the run short.
KINDS = (
    (20, 200, "/probe?{n}={n}", {"Host": "{n}.shop.example", "X-Forwarded-For": "{ip}"}, None),
    (20, 200, "/probe/index/index/{n}/{n}", {"Cookie": "{n}={n}", "Accept": "x/{n}"}, None),
    (15, 200, "/about?utm_source={n}", {"Accept-Language": "{n}"}, None),
    (20, 400, "/{n}", {"Host": "{n}.test"}, None),
    (20, 404, "/rest/V1/{n}", {}, None),
    (20, 404, "/static/v{n}/frontend/{n}/en/{n}.css", {}, None),
    (10, 200, "/probe/index/body", {"Content-Type": "application/json"}, '{{"{n}": 1}}'),
    (10, 400, "/rest/V1/products?{n}[{n}]=1", {}, None),
    (6, 500, "/soap?services=products", {"Content-Type": "text/xml"}, ENVELOPE),
    (2, 404, "/media/{n}.png", {}, None),
    (2, 404, "/{n}/{n}", CRAWLER, None),
    (2, 404, "/rest/V1/products/{n}", {}, None),
    (1, 401, "/rest/V1/products", {"Authorization": "Bearer {n}"}, "{n}"),
    (1, 302, "/admin?{n}", {"Cookie": "forecourt_admin={n}"}, None),
    (0.5, 200, "/about?{n}", {"Host": "{n}.shop.example"}, None),
    (0.5, 200, "/catalog/product/view/sku/A1?{n}", {}, None),
    (0.3, 200, "/search?q={n}", {}, None),
    (0.3, 404, "/de/{n}", {"User-Agent": "Mozilla/5.0 Firefox/128.0 {n}"}, None),
    (0.3, 200, "/admin/login?next=/admin/{n}", {}, None),
    (0.02, 500, "/probe/index/fail?{n}", {}, None),
)


def ask(visitor, numbers):
    """Send a request for each number, and count the answers that were not as expected."""
    wrong, weights = Counter(), [kind[0] for kind in KINDS]
    kinds = random.Random(numbers[0]).choices(KINDS, weights, k=len(numbers))
    with visitor.connect() as connection:
        for number, (_, status, path, headers, body) in zip(numbers, kinds, strict=True):
            new = {"n": f"n{number:030}", "ip": f"2001:db8::{number >> 16:x}:{number & 0xFFFF:x}"}
            headers = {name: value.format(**new) for name, value in headers.items()}
            method, body = ("POST", body.format(**new).encode()) if body else ("GET", None)
            connection.request(method, path.format(**new), body, headers)
            response = connection.getresponse()
            response.read()
            if response.status != status:
                wrong[path, response.status] += 1
    return wrong


def test_ever_new_requests_leave_memory_and_open_files_flat(spare):
    def measure_after(start, end):
        shares = [range(start + client, end, CLIENTS) for client in range(CLIENTS)]
        with ThreadPoolExecutor(CLIENTS) as pool:
            assert not sum(pool.map(ask, [spare.direct()] * CLIENTS, shares), Counter())
        return megabytes(worker), len(open_files(worker))

    spare.start(workers=1)
    (worker,) = spare.workers()
    memory_before, files_before = measure_after(0, WARM_UP)
    memory, files = measure_after(WARM_UP, REQUESTS)
    spare.lines.clear()
    print(f"{memory_before:.1f} MB and {files_before} files, then {memory:.1f} MB and {files}")
    assert spare.workers() == {worker}
    assert memory - memory_before < 4, "That is 25 bytes for each request."
    assert memory < 120
    assert files <= files_before + 4
