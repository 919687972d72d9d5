import codecs
from concurrent.futures import ThreadPoolExecutor

import pytest
from lxml import etree

from forecourt import Maintenance
from support.lab import ANN, BOB, SOAP_11, SOAP_12, TYPES, Soap, envelope, start_lab

versions = pytest.mark.parametrize("version", [SOAP_11, SOAP_12], ids=["1.1", "1.2"])
ITEM = envelope("item", "<id>café</id>")


@pytest.fixture(scope="module")
def soap(tmp_path_factory):
    return Soap(start_lab(tmp_path_factory.mktemp("lab"), ["forecourt_soap"]))


def fault(outcome):
    """Return the HTTP status, SOAP's code and the stable code."""
    response, payload = outcome
    code = payload.findtext("faultcode") or payload.findtext("{*}Code/{*}Value")
    return response.status_code, code.removeprefix("soap:"), payload.findtext(".//{*}code")


def sender(version, code):
    return (500, "Client", code) if version == SOAP_11 else (400, "Sender", code)


@versions
def test_a_reply_is_in_the_version_of_the_call_with_one_result(soap, version):
    response, reply = soap.call("item", "<id> a&amp;b&#13;\n</id>", version)
    assert (response.content_type, reply.getparent().tag) == (TYPES[version], f"{{{version}}}Body")
    assert [(e.tag, e.text) for e in reply] == [("{urn:forecourt:lab}result", " a&b\r\n")]


def test_a_reply_leaves_out_a_none_whose_default_is_none_and_keeps_the_declared_order(soap):
    _, reply = soap.call(
        "order", "<order><labels/><lines><unitPrice>1</unitPrice><sku>a</sku></lines></order>"
    )
    names = [etree.QName(each).localname for each in reply[0].iterdescendants()]
    assert names == ["lines", "sku", "unitPrice", "count", "labels"]


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (codecs.BOM_UTF8 + ITEM.encode(), "text/xml"),
        (codecs.BOM_UTF8 + b'<?xml version="1.0"?>' + ITEM.encode(), TYPES[SOAP_11]),
        (ITEM.encode("utf-16"), "text/xml"),
        (ITEM.encode("utf-16-le"), "text/xml; charset=utf-16"),
        (ITEM.encode("utf-32"), "text/xml"),
        (ITEM.encode("latin-1"), "text/xml;charset=ISO-8859-1"),
        (b"<?xml version='1.0' encoding='latin1'?>" + ITEM.encode("latin-1"), "text/xml"),
        (b'\r\n<?xml version="1.0" encoding="utf-16"?>' + ITEM.encode(), "text/xml"),
        (ITEM.replace("><", ">\r\n  <!-- c --><?pi x?>\n<").encode(), "application/xml"),
        (ITEM.replace("café", "c<!-- x -->a<![CDATA[f]]>&#233;").encode(), "text/xml"),
        (
            f'<Envelope xmlns="{SOAP_11}"><Header/><Body><q:item xmlns:q="urn:forecourt:lab">'
            "<q:id>café</q:id></q:item></Body></Envelope>".encode(),
            "text/xml",
        ),
    ],
    ids=range(11),
)
def test_bodies_as_real_clients_send_them_read_the_same(soap, body, content_type):
    assert soap.post(body, content_type)[1].findtext("{*}result") == "café"


@versions
@pytest.mark.parametrize(
    ("content", "field"),
    [
        ("", "order"),
        ("<order>text</order>", "order"),
        ("<order><note/>text</order>", "order"),
        ("<order><labels>text</labels></order>", "order.labels"),
        ("<order><labels><entry><key/><value/></entry>text</labels></order>", "order.labels"),
        ("<order><labels><entry>text<key/><value/></entry></labels></order>", "order.labels"),
        ("<order><labels><entry><key/>text<value/></entry></labels></order>", "order.labels"),
        ('<order xsi:nil="true"/>', "order"),
        ("<order><noet/></order>", "order.noet"),
        ("<order><note/><note/></order>", "order.note"),
        ("<order><note><b/></note></order>", "order.note"),
        ('<order><note xmlns="urn:x"/></order>', "order.{urn:x}note"),
        ("<order><labels><a>b</a></labels></order>", "order.labels"),
        ("<order><lines><sku>a</sku></lines></order>", "order.lines[0].unitPrice"),
        (
            "<order><lines><sku>a</sku><unitPrice>1</unitPrice><count>x</count></lines></order>",
            "order.lines[0].count",
        ),
    ],
)
def test_a_wrong_field_is_a_senders_fault_that_names_it(soap, version, content, field):
    outcome = soap.call("order", content, version)
    assert fault(outcome) == sender(version, "invalid_input")
    assert [each.text for each in outcome[1].iterfind(".//{*}field")] == [field]


@pytest.mark.parametrize(
    "body",
    [
        "",
        "<a",
        "<a/>",
        b"<a>\xff</a>",
        f'<Envelope xmlns="{SOAP_11}"/>',
        f'<Envelope xmlns="{SOAP_11}"><Body/></Envelope>',
        envelope("unlisted"),
        envelope("__init__"),
        envelope("item", "<id>&nowhere;</id>"),
        ITEM.replace("forecourt:lab", "forecourt:other"),
        ITEM.replace("<e:Body>", "text<e:Body>"),
        ITEM.replace("<e:Body>", "<e:Header/>text<e:Body>"),
        ITEM.replace("<e:Body>", "<e:Body>text"),
        ITEM.replace("</e:Body>", "text</e:Body>"),
        ITEM.replace("</e:Body>", "</e:Body>text"),
    ],
)
def test_anything_but_a_listed_operation_in_an_envelope_is_a_senders_fault(soap, body):
    assert fault(soap.post(body)) == (500, "Client", "bad_request")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "cp037"])
@pytest.mark.parametrize("before", ["", '<?xml version="1.0"?>\n<!-- <a> --><?pi <b?>'])
def test_any_doctype_is_refused_before_it_is_processed(soap, encoding, before):
    body = before + '<!DOCTYPE e [<!ENTITY x "y"> not even well-formed]>' + ITEM
    _, payload = soap.post(body.encode(encoding), f"text/xml; charset={encoding}")
    assert payload.findtext("faultstring").startswith("The XML has a DOCTYPE")


def test_the_items_of_a_list_are_never_passed_over(soap):
    stray = soap.call("patch", "<patch><tags><item>a</item>b</tags></patch>")
    assert stray[1].findtext(".//{*}field") == "patch.tags"
    _, reply = soap.call("patch", '<patch><tags xsi:nil="true"><item>a</item></tags></patch>')
    assert reply.findtext(".//{*}item") == "a"


def test_the_word_doctype_is_fine_as_text(soap):
    _, reply = soap.call("item", "<id><![CDATA[<!DOCTYPE html>]]></id>")
    assert reply[0].text == "<!DOCTYPE html>"


def test_size_depth_and_list_length_are_limited_by_default(soap):
    for depth in (40, 3000):
        nested = "<children><name/>" * depth + "</children>" * depth
        assert "64 levels" in soap.call("tree", f"<tree><name/>{nested}</tree>")[0].text
    assert "at most 10000" in soap.call("add", "<numbers>1</numbers>" * 10_001)[0].text
    assert fault(soap.call("add", "<a/>" * 200_001))[:2] == (413, "Client")
    assert fault(soap.call("item", f"<id>{'a' * 10_100_000}</id>"))[:2] == (413, "Client")
    attributes = " ".join(f'a{n}=""' for n in range(200_001))
    assert fault(soap.call("add", f"<a {attributes}/>"))[:2] == (413, "Client")
    assert fault(soap.post(b" " * (10 * 2**20 + 1), TYPES[SOAP_12]))[:2] == (413, "Sender")


@versions
def test_no_token_is_401_and_too_little_access_is_403(soap, version):
    def erase(headers):
        return soap.call("erase", "<key>a</key>", version, headers=headers)

    side = sender(version, "")[1]
    assert fault(erase({})) == (401, side, "unauthorized")
    assert erase({})[0].headers["WWW-Authenticate"] == "Bearer"
    assert fault(erase(BOB)) == (403, side, "forbidden")
    assert erase(ANN)[1].tag == "{urn:forecourt:lab}eraseResponse"


def test_a_forced_parameter_cannot_be_overridden(soap):
    assert [item.text for item in soap.call("me", headers=ANN)[1][0]] == ["ann", "7"]
    assert fault(soap.call("me", "<user>bob</user>", headers=ANN))[2] == "invalid_input"


@versions
def test_a_declared_fault_has_its_own_element_and_a_stable_code(soap, version):
    outcome = soap.call("fail", "<how>stock</how>", version)
    assert fault(outcome) == sender(version, "out_of_stock")
    assert outcome[1].findtext(".//{urn:forecourt:lab}OutOfStock/{*}status") == "409"
    _, general = soap.call("fail", "<how>missing</how>", version)
    assert general.findtext(".//{*}Error/{*}detail") == "No <such> \ufffdthing."


@versions
def test_an_unexpected_error_shows_only_its_report_id(soap, version):
    response, payload = outcome = soap.call("fail", "<how>bug</how>", version)
    assert fault(outcome)[:2] == (500, "Server" if version == SOAP_11 else "Receiver")
    assert len(payload.findtext(".//{*}report_id")) == 12
    assert "hunter2" not in response.text


def test_a_string_that_xml_cannot_carry_gives_a_fault(soap):
    assert fault(soap.call("fail", "<how>control</how>")) == (500, "Server", "not_xml_text")


@versions
def test_a_header_that_must_be_understood_and_is_not_stops_the_call(soap, tmp_path, version):
    def call(attributes, to=soap):
        header = f'<e:Header><h:Lock xmlns:h="urn:h" {attributes}/></e:Header>'
        return to.call("site", "", version, header)

    response, _ = outcome = call('e:mustUnderstand="1"')
    assert fault(outcome)[:2] == (500, "MustUnderstand")
    assert ('qname="h:Lock"' in response.text) == (version == SOAP_12)
    for harmless in ("", 'e:mustUnderstand="0"', 'e:mustUnderstand="1" e:actor="x" e:role="x"'):
        assert call(harmless)[0].status_code == 200
    knowing = Soap(start_lab(tmp_path, soap={"understood_headers": ["{urn:h}Lock"]}))
    assert call('e:mustUnderstand="true"', knowing)[0].status_code == 200


def test_an_unknown_envelope_is_a_version_mismatch(soap):
    outcome = soap.post(envelope("site", version="urn:soap:9"))
    assert fault(outcome)[:2] == (500, "VersionMismatch")
    assert "SupportedEnvelope" in outcome[0].text


def test_a_prefix_selects_a_site_or_the_global_scope(soap):
    sites = [soap.call("site", path=f"/soap{p}")[1][0].text for p in ("", "/default/", "/all")]
    assert sites == ["default", "default", None]
    assert fault(soap.call("site", path="/soap/nowhere"))[2] == "not_found"


def test_what_is_wrong_with_http_keeps_its_status(soap):
    assert fault(soap.post(ITEM, "application/json"))[0] == 415
    assert soap.client.put("/soap").headers["Allow"] == "GET, HEAD, OPTIONS, POST"
    assert soap.client.get("/soap").status_code == 400
    missing = soap.client.get("/soap?wsdl&services=labb")
    assert (missing.status_code, "Did you mean `lab`?" in missing.text) == (404, True)


@versions
def test_maintenance_is_a_fault(tmp_path, version):
    app = start_lab(tmp_path)
    soap = Soap(start_lab(tmp_path))
    app.get(Maintenance).turn_on()
    soap.client = app.client
    response, _ = outcome = soap.call("site", "", version)
    assert (fault(outcome)[::2], response.content_type) == (
        (503, "service_unavailable"),
        TYPES[version],
    )


def test_the_wsdls_address_follows_each_request_and_a_trusted_proxy(tmp_path):
    client = start_lab(tmp_path, http={"trusted_proxies": ["10.0.0.1"]}).client
    forwarded = {"X-Forwarded-Host": "public.test", "X-Forwarded-Proto": "https"}

    def addresses(path="/soap", peer="127.0.0.1", **options):
        response = client.get(f"{path}?WSDL", environ_base={"REMOTE_ADDR": peer}, **options)
        (only,) = set(etree.fromstring(response.data).xpath("//@location"))
        return only.removesuffix("?services=lab")

    assert addresses(base_url="http://a.test:81") == "http://a.test:81/soap"
    assert addresses("/soap/all", base_url="https://b.test/shop") == "https://b.test/shop/soap/all"
    assert addresses(peer="10.0.0.1", headers=forwarded) == "https://public.test/soap"
    assert addresses(headers=forwarded) == "http://localhost/soap"
    assert client.get("/soap?wsdl_list").json == {"lab": "http://localhost/soap?wsdl&services=lab"}


def test_made_up_element_names_do_not_pile_up_in_a_worker(tmp_path):
    soap = Soap(start_lab(tmp_path))

    def names_kept_after(rounds):
        for round in rounds:
            names = "".join(f"<n{round}_{n}_{'x' * 1000}/>" for n in range(1000))
            assert fault(soap.call("site", names))[2] == "invalid_input"
        return etree.memory_debugger.dict_size()

    assert names_kept_after(range(5)) == names_kept_after(range(5, 8))
    assert soap.call("item", f"<id>{'a' * 2**21}</id>")[1][0].text == "a" * 2**21
    assert "malformed" in soap.post("<a>" + " " * 2**21)[1].findtext("faultstring")


def test_calls_in_parallel_threads_each_get_their_own_answer(tmp_path):
    app = start_lab(tmp_path)
    assert app.wsgi

    def echoed(number):
        body = envelope("item", f"<id>{number}</id>" if number % 3 else "<id>")
        text = app.new_client().post("/soap", data=body, content_type="text/xml").text
        return (f"<result>{number}</result>" if number % 3 else "malformed") in text

    with ThreadPoolExecutor(8) as threads:
        assert all(threads.map(echoed, range(300)))
