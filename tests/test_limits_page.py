"""The defaults in docs/limits.md are the product's."""

import json
import pkgutil
import re

from support.server import CHECKOUT

ROWS = re.findall(
    r"^\|[^|]*\| ([^|]+) \| (?:`([\w.]+)` )?\| ([\d,]+) \|",
    (CHECKOUT / "docs/limits.md").read_text(),
    re.MULTILINE,
)
BY_KEY = {key: int(value.replace(",", "")) for _, key, value in ROWS if key}
BY_NAME = {name: int(value.replace(",", "")) for name, key, value in ROWS if not key}
NO_LIMITS = {
    *("http.hsts", "maintenance.retry_after", "cms.cache_lifetime", "media.max_age"),
    *("rest.cors.max_age", "auth.password.memory_kib", "auth.password.passes", "sale.percent_off"),
}
CONSTANTS = {
    "Passes of the router loop, forwards included": "forecourt.http.routing.loop:MAX_PASSES",
    "Segments in a path": "forecourt_pages.router:_MAX_SEGMENTS",
    "Wrong fields that an error names": "forecourt_webapi.incoming:MAX_ERRORS",
    "Bytes in Surrogate-Key": "forecourt_page_cache.entries:_LONGEST_SURROGATE_KEY",
    "Flash messages waiting": "forecourt_session.flash:_MOST_MESSAGES",
    "Characters in a flash message": "forecourt_session.flash:_LONGEST",
    "Most characters in a password": "forecourt_auth.passwords:_LONGEST",
    "Characters in the name of a user, role or token": "forecourt_auth.rules:LONGEST_NAME",
    "Words in a search": "forecourt_admin.listing:MAX_WORDS",
    "Characters in a value": "forecourt_settings.setting:LONGEST_VALUE",
    "Characters in a body": "forecourt_cms.rules:LONGEST_BODY",
    "Characters in the path of a page or domain": "forecourt_site.addresses:LONGEST_PATH",
    "Segments in a path with a star": "forecourt_cms.wildcards:DEEPEST",
    "Redirects in a chain": "forecourt_cms.redirects:MOST_HOPS",
    "Characters in a file's path": "forecourt_media.rules:MAX_PATH",
}


def test_every_number_of_the_configuration_is_listed_with_its_default(forecourt_app):
    config = forecourt_app(CHECKOUT).bootstrap.config
    numbers = {key: config[key] for key in config if type(config[key]) in (int, float)}
    assert {key: value for key, value in numbers.items() if key not in NO_LIMITS} == BY_KEY


def test_fixed_limits_are_listed_with_their_values():
    actual = {name: pkgutil.resolve_name(place) for name, place in CONSTANTS.items()}
    assert actual == {name: BY_NAME[name] for name in CONSTANTS}


def test_search_criteria_end_where_the_page_says(forecourt_app):
    client, plain = forecourt_app(CHECKOUT).install().client, {"field": "sku", "value": "a"}
    for name, make in {
        "Conditions in `filters`, and in `any_of`": lambda n: {"filters": [plain] * n},
        "Values in a condition": lambda n: {
            "filters": [{"field": "sku", "op": "in", "values": ["a"] * n}]
        },
        "Characters in a search value": lambda n: {"filters": [{**plain, "value": "a" * n}]},
        "Fields to sort by": lambda n: {"sort": ["sku"] * n},
    }.items():
        queries = [{"criteria": json.dumps(make(BY_NAME[name] + more))} for more in (0, 1)]
        statuses = [client.get("/rest/V1/products", query_string=q).status_code for q in queries]
        assert statuses == [200, 400], name
