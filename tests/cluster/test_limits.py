"""Input on both sides of each limit, sent to a worker whose memory is capped."""

import json
import resource

from support.nodes import cpu_seconds

MAX_BODY = 10 * 1024 * 1024
JSON, XML = "application/json", "text/xml"
FORM, PARTS = "application/x-www-form-urlencoded", "multipart/form-data; boundary=b"
ACTION, SOAP = "/probe/index/body", "/soap?services=sizes"


def text(size):
    return ACTION, JSON, '{"a":"%s"}' % ("x" * (size - 8))


def chunked(size):
    data = text(size)[2].encode()
    return ACTION, JSON, [data[at : at + 65536] for at in range(0, size, 65536)]


def fields(count):
    return ACTION, FORM, "&".join(f"f{n}=x" for n in range(count))


def parts(count):
    part = '--b\r\nContent-Disposition: form-data; name="f{}"\r\n\r\nx\r\n'
    return ACTION, PARTS, "".join(map(part.format, range(count))) + "--b--\r\n"


def nested(depth):
    return ACTION, JSON, '{"a":' * depth + "1" + "}" * depth


def rows(count, width=0):
    return "/rest/V1/count", JSON, json.dumps({"rows": [[1] * width] * count})


def values(count):
    return rows(count // 1000, 998)


def tree(depth):
    return "/rest/V1/climb", JSON, '{"tree":' + '{"child":' * (depth - 1) + "null" + "}" * depth


def envelope(operation, content):
    call = f'<{operation} xmlns="urn:forecourt:sizes">{content}</{operation}>'
    space = "http://schemas.xmlsoap.org/soap/envelope/"
    return SOAP, XML, f'<Envelope xmlns="{space}"><Body>{call}</Body></Envelope>'


def xml_rows(count, width=0):
    return envelope("count", f"<rows>{'<item>1</item>' * width}</rows>" * count)


def xml_values(count):
    return xml_rows(count // 1000, 990)


def xml_tree(depth):
    return envelope("climb", f"<tree>{'<child>' * (depth - 2)}{'</child>' * (depth - 2)}</tree>")


# How to make input of a size, the largest size that passes, sizes that do not, and their status.
CASES = (
    (text, MAX_BODY, (MAX_BODY + 1, 5 * MAX_BODY), 413),
    (chunked, MAX_BODY, (MAX_BODY + 1, 5 * MAX_BODY), 413),
    (fields, 1000, (1001, 900_000), 413),
    (parts, 1000, (1001, 150_000), 413),
    (nested, 64, (65, 1_500_000), 400),
    (rows, 10_000, (10_001, 90_000), 400),
    (values, 200_000, (201_000, 3_000_000), 413),
    (tree, 64, (65, 90_000), 400),
    (xml_rows, 10_000, (10_001, 90_000), 500),
    (xml_values, 200_000, (203_000, 700_000), 413),
    (xml_tree, 64, (66, 90_000), 500),
)


def test_input_past_a_limit_is_refused_and_input_within_it_costs_in_step(spare):
    def send(path, kind, body, times=1):
        before, body = cpu_seconds(worker), body.encode() if type(body) is str else body
        for _ in range(times):
            reply = spare.direct().request(path, "POST", body, {"Content-Type": kind})
        return reply, cpu_seconds(worker) - before

    spare.start(workers=1)
    (worker,) = spare.workers()
    resource.prlimit(worker, resource.RLIMIT_AS, (600_000_000,) * 2)
    resource.prlimit(worker, resource.RLIMIT_CPU, (120, 120))
    for make, limit, beyond, status in CASES:
        send(*make(limit // 8))
        _, eighth = send(*make(limit // 8), times=3)
        reply, whole = send(*make(limit), times=3)
        assert reply.status == 200, (make.__name__, reply.text)
        # In step would be 8 times the cost, and a square 64 times. The rest is for the collector.
        assert whole <= 24 * eighth + 1, make.__name__
        for size in beyond:
            reply, cost = send(*make(size))
            print(f"{make.__name__}: {eighth:.2f} s, {whole:.2f} s; refusing {size}: {cost:.2f} s")
            assert reply.status == status, (make.__name__, size, reply.text)
            assert status != 500 or ":Client<" in reply.text, "SOAP 1.1 sends any fault as a 500."
            assert cost < 3, (make.__name__, size)
    assert spare.workers() == {worker}


def test_forwards_end_at_their_limit(cluster):
    visitor = cluster[0].visitor()
    assert visitor.request("/probe/index/hop/left/99").status == 200
    assert visitor.request("/probe/index/hop/left/100").status == 500


def test_nginx_lets_the_largest_body_and_url_through_and_no_larger_one(cluster):
    visitor = cluster[0].visitor()
    assert visitor.request(ACTION, "POST", text(MAX_BODY)[2], {"Content-Type": JSON}).status == 200
    declared = {"Content-Length": str(MAX_BODY + 1)}
    assert visitor.request(ACTION, "POST", headers=declared).status == 413
    assert visitor.request(f"/probe?{'x' * 8100}").status == 200
    assert visitor.request(f"/admin?{'x' * 8100}").status == 302
    assert visitor.request(f"/probe?{'x' * 8200}").status == 414


def test_an_upload_may_be_as_large_as_its_limit(cluster):
    editor, picture = cluster[0].visitor().log_in(), b"\x89PNG\r\n\x1a\n".ljust(8 * 1024 * 1024)
    for name, content, status in (("fits.png", picture, 200), ("over.png", picture + b" ", 404)):
        assert editor.submit("/admin/media/file/upload", {"files": (name, content)}).status < 500
        assert cluster[1].visitor().request(f"/media/{name}").status == status


def test_a_flood_of_pages_keeps_the_cache_within_its_size(spare, services):
    sizes = {"FORECOURT__STORE__SIZES__PAGES": "100000", "FORECOURT__STORE__PREFIX": "flood"}
    spare.start(workers=1, env=sizes)
    for number in range(200):
        assert "stored" in spare.direct().request(f"/about?{number}").headers["Cache-Status"]
    assert "hit" in spare.direct().request("/about?199").headers["Cache-Status"]
    assert "hit" not in spare.direct().request("/about?0").headers["Cache-Status"]
    keys = services.redis.command("KEYS", "*flood*")
    assert 50_000 < sum(services.redis.command("MEMORY", "USAGE", key) for key in keys) < 300_000
