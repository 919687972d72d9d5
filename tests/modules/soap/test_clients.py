"""Clients that others wrote, against the service with every type, under gunicorn."""

import json
import shutil
import subprocess
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import suds.client
import zeep
import zeep.helpers

from support.lab import SERVER_ENV, write_lab
from support.server import gunicorn

LINE = {"sku": "A1", "unitPrice": Decimal("1.50"), "count": 2}
SAMPLE = {
    "text": "é <&>",
    "whole": 2**62,
    "real": 1.5e-7,
    "flag": False,
    "money": Decimal("-0.10"),
    "day": date(2024, 2, 29),
    "moment": datetime(2024, 2, 29, 1, 2, 3, tzinfo=UTC),
    "id": "00000000-0000-0000-0000-000000000007",
    "blob": b"\0\xff",
    "colour": "dark blue",
    "level": 2,
    "mode": "on",
    "maybe": None,
    "words": ["a", "b"],
    "holes": [1, 2],
    "grid": [{"item": [1, 2]}],
    "table": {"entry": [{"key": "k 1", "value": {"item": [LINE]}}]},
    "lines": {"item": [LINE]},
    "options": None,
}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    root = write_lab(tmp_path_factory.mktemp("lab"))
    with (root / "etc/webapi.toml").open("a") as file:
        file.write('[services.second]\nclass = "support.lab:Lab"\n')
        file.write('operations.order = { access = "anonymous" }\n')
    with gunicorn(root, env=SERVER_ENV) as server:
        yield f"{server.url}/soap?wsdl&services=lab"


@pytest.mark.parametrize("port", ["labSoap11", "labSoap12"])
def test_zeep_carries_every_type_and_reads_faults(address, port):
    with zeep.Client(address) as client:
        assert list(client.wsdl.services["lab"].ports) == ["labSoap11", "labSoap12"]
        service = client.bind("lab", port)
        assert zeep.helpers.serialize_object(service.sample(SAMPLE), dict) == SAMPLE
        assert service.add([1, 2], negate=True) == -3
        with pytest.raises(zeep.exceptions.Fault, match="none left") as raised:
            service.fail("stock")
        assert raised.value.detail[0].tag == "{urn:forecourt:lab}OutOfStock"
        with pytest.raises(zeep.exceptions.Fault, match="valid token"):
            service.erase("a")
        client.transport.session.headers["Authorization"] = "Bearer ann"
        assert service.erase("a") is None
        assert service.me() == ["ann", "7"]


def test_one_wsdl_can_describe_several_services(address):
    with zeep.Client(f"{address},second") as client:
        for name in ("lab", "second"):
            assert client.bind(name).order({"lines": [LINE]}).lines[0].unitPrice == Decimal("1.50")


def test_suds_calls_operations_and_reads_faults(address):
    service = suds.client.Client(address, cache=None).service
    back = service.sample(SAMPLE | {"blob": "AP8="})
    assert (back.text, back.moment, back.words) == ("é <&>", SAMPLE["moment"], ["a", "b"])
    assert back.table.entry[0].value.item[0].unitPrice == Decimal("1.50")
    assert service.tree({"name": "a", "children": [{"name": "b"}]}).children[0].name == "b"
    with pytest.raises(suds.WebFault) as raised:
        service.fail("stock")
    assert raised.value.fault.detail.OutOfStock.code == "out_of_stock"


PHP = """
$options = ['soap_version' => (int) $argv[2], 'cache_wsdl' => WSDL_CACHE_NONE,
            'features' => SOAP_SINGLE_ELEMENT_ARRAYS];
$client = new SoapClient($argv[1], $options);
$value = ['blob' => 'bytes'] + json_decode($argv[3], true);
$seen = ['sample' => $client->sample(['value' => $value])->result];
$seen['site'] = $client->site()->result;
try { $client->fail(['how' => 'stock']); }
catch (SoapFault $fault) { $seen['fault'] = $fault->detail->OutOfStock->code; }
try { $client->me(); }
catch (SoapFault $fault) { $seen['refused'] = $fault->getMessage(); }
$http = ['header' => 'Authorization: Bearer ann'];
$options['stream_context'] = stream_context_create(['http' => $http]);
$seen['me'] = (new SoapClient($argv[1], $options))->me()->result->item;
echo json_encode($seen);
"""


@pytest.mark.skipif(not shutil.which("php"), reason="needs php-cli and php-soap")
@pytest.mark.parametrize("version", ["1", "2"])
def test_phps_soap_client_carries_every_type_and_reads_faults(address, version):
    sample = SAMPLE | {"moment": "2024-02-29T01:02:03Z", "blob": "bytes"}
    sent = json.dumps({name: v for name, v in sample.items() if name != "options"}, default=str)
    command = ["php", "-r", PHP, address, version, sent]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stdout + done.stderr
    assert json.loads(done.stdout) == {
        "sample": json.loads(sent),
        "site": "default",
        "fault": "out_of_stock",
        "refused": "This needs a login or a valid token.",
        "me": ["ann", "7"],
    }
