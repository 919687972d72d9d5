import json
import sys

import pytest

from forecourt import Inspector
from support.wired import SECRETS, SHOP


@pytest.fixture
def inspector(forecourt_app):
    return forecourt_app(files=SHOP).get(Inspector)


def test_di_says_who_overrode_whom_and_builds_nothing(inspector):
    found = inspector.di("acme:Prices")
    (preference,) = found["preferences"]
    assert (found["class"], preference["origin"]["file"]) == (
        "sale:ClearancePrices",
        "etc/frontend/di.toml",
    )
    assert [(lost["value"], lost["origin"]["file"]) for lost in preference["overrode"]] == [
        ("sale:SalePrices", "modules/sale/etc/frontend/di.toml")
    ]
    currency, rates, digits = found["arguments"]
    assert currency["text"] == '"USD"'
    assert currency["overrode"][0]["value"] == '{ config = "shop.currency" }'
    assert (rates["text"], rates["merged"]) == ("{ standard = 19, reduced = 7 }", True)
    assert (digits["text"], digits["source"]) == ("2", "default")
    assert found["elsewhere"] == {"global": "acme:Prices", "partner": "acme:Prices"}
    assert inspector.di("acme:Prices", "partner")["plugins"] == []
    assert sys.modules["acme"].RAN == []


def test_a_lifetime_comes_with_its_reason(inspector):
    totals = inspector.di("Totals")
    assert totals["lifetime"] == "request"
    assert [link["class"] for link in totals["lifetime_chain"]] == [
        "acme:Cart",
        "forecourt:Request",
    ]
    wholesale = inspector.di("wholesale")
    assert (wholesale["lifetime"], wholesale["extends"]) == ("transient", "acme:Prices")
    assert wholesale["lifetime_origin"]["key"] == "types.wholesale.lifetime"
    assert inspector.di("View")["lifetime"] == "request"
    assert inspector.di("logging:Logger")["factory"]["function"].endswith("make_logger")


def test_the_graph_has_every_reachable_object_and_how_it_is_reached(inspector):
    graph = inspector.graph("acme:Totals")
    assert {(edge["from"], edge["to"], edge["how"]) for edge in graph["edges"]} == {
        ("acme:Totals", "acme:Cart", "now"),
        ("acme:Cart", "forecourt:Request", "now"),
        ("acme:Totals", "sale:ClearancePrices", "lazy"),
        ("sale:ClearancePrices", "sale:Audit", "plugin"),
        ("sale:ClearancePrices", "sale:Discount", "plugin"),
    }
    assert len(graph["nodes"]) == 6


def test_every_object_of_every_area_is_described_as_json_with_no_secret(inspector):
    described = [inspector.config()]
    for area in inspector.areas():
        nodes = inspector.graph(area=area["name"])["nodes"]
        described += [inspector.di(node["id"], area["name"]) for node in nodes]
    text = json.dumps(described, allow_nan=False)
    assert [secret for secret in SECRETS if secret in text] == []
    assert "postgresql://ann:********@db.test/shop" in text
    assert "retries = 3" in text


def test_a_class_that_cannot_be_built_says_why(inspector):
    (problem,) = inspector.di("forecourt:Router")["problems"]
    assert "no preference says which class to use" in problem


def test_a_name_from_a_form_imports_nothing(inspector):
    with pytest.raises(LookupError, match="knows no class"):
        inspector.di("this:s")
    assert "this" not in sys.modules
    with pytest.raises(LookupError, match="Did you mean `acme:Totals`"):
        inspector.di("Totls")
    with pytest.raises(LookupError, match="Did you mean `partner`"):
        inspector.di("Totals", "partnr")
