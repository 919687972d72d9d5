import enum
import io
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, Protocol

import pytest
from werkzeug.datastructures import FileStorage

from forecourt import Action, Factory, Json, Lazy, Listed, Raw


class Size(enum.Enum):
    SMALL = 1


@dataclass
class Product:
    price: int = 0


@pytest.fixture
def taking(forecourt_app):
    def make(annotation):
        class Take(Action):
            methods = ("GET", "POST")

            def execute(self, value: annotation):
                return Raw(repr(value.read() if isinstance(value, FileStorage) else value))

        return forecourt_app(configure=lambda setup: setup.route("/", Take)).client

    return make


@pytest.mark.parametrize(
    ("annotation", "query", "value"),
    [
        (int, "value=-3", -3),
        (float, "value=1.5", 1.5),
        (Decimal, "value=1.10", Decimal("1.10")),
        (date, "value=2030-01-31", date(2030, 1, 31)),
        (Size, "value=1", Size.SMALL),
        (Literal["a", 2], "value=2", 2),
        (list[int], "value=1&value=2", [1, 2]),
        (list[int], "", []),
        (bool, "value=on", True),
        (bool, "value=0&value=1", True),
        (bool, "", False),
        (int | None, "value=", None),
        (int | str, "value=x", "x"),
        (str, "value=", ""),
    ],
)
def test_text_becomes_the_annotated_type(taking, annotation, query, value):
    client = taking(annotation)
    assert client.get(f"/?{query}").text == repr(value)
    form = "application/x-www-form-urlencoded"
    assert client.post("/", data=query, content_type=form).text == repr(value)


@pytest.mark.parametrize(
    ("annotation", "body"),
    [
        (int, {}),
        (int, {"value": "1_0"}),
        (int, {"value": True}),
        (int, {"value": None}),
        (int, [1]),
        (float, {"value": "nan"}),
        (float, {"value": "1e999"}),
        (str, {"value": ["a"]}),
        (str, {"value": "a\0"}),
        (list[int], {"value": [1, "x"]}),
        (list[str], {"value": "ab"}),
        (Size, {"value": 2}),
        (FileStorage, {"value": "name"}),
        (Product, {"value": {"price": 1}}),
    ],
)
def test_a_missing_or_ill_typed_parameter_is_a_400_that_names_it(taking, annotation, body):
    response = taking(annotation).post("/", json=body)
    assert (response.status_code, "`value`" in response.text) == (400, True)


def test_the_body_beats_the_query(taking):
    assert taking(int).post("/?value=1", json={"value": 2}).text == "2"


def test_a_file_arrives_and_an_empty_file_field_is_none(taking):
    client = taking(FileStorage | None)
    assert client.post("/", data={"value": (io.BytesIO(b"abc"), "a.txt")}).text == "b'abc'"
    assert client.post("/", data={"value": (io.BytesIO(), "")}).text == "None"


@pytest.mark.parametrize(
    ("encoding", "charset"), [("utf-8-sig", ""), ("utf-16", ""), ("latin1", "; charset=latin1")]
)
def test_json_reads_the_same_in_any_encoding(taking, encoding, charset):
    body = '{"value": "é"}'.encode(encoding)
    assert taking(str).post("/", data=body, content_type=f"application/json{charset}").text == "'é'"


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (b'{"value": ', "application/json"),
        (b"\xff\xff\xff\xff", "application/json"),
        (b"[" * 100_000, "application/json"),
        (b"{}", "application/json; charset=hex"),
        (b"value=\xff", "application/x-www-form-urlencoded"),
        (b"--x\r\nrubbish", "multipart/form-data; boundary=x"),
    ],
    ids=range(6),
)
def test_a_malformed_body_is_a_400(taking, body, content_type):
    assert taking(str | None).post("/", data=body, content_type=content_type).status_code == 400


def test_a_query_that_is_not_utf_8_is_no_error(taking):
    assert taking(str).get("/", environ_overrides={"QUERY_STRING": "value=\xff"}).text == "'%FF'"


def test_a_function_is_injected_like_a_constructor(forecourt_app):
    class Absent(Protocol): ...

    def show(
        later: Lazy[Product],
        make: Factory[Product],
        listed: Annotated[list[Product], Listed("products")],
        *,
        absent: Absent | None = None,
    ):
        return Json([later(), make(price=2), listed, absent])

    def configure(setup):
        setup.route("/", show)
        setup.add("products", Product(3))

    answer = forecourt_app(configure=configure).client.get("/").json
    assert answer == [{"price": 0}, {"price": 2}, [{"price": 3}], None]
