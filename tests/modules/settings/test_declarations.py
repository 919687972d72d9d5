import contextlib
from decimal import Decimal
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecourt_settings import DeclaredSettings, Setting
from forecourt_settings.setting import Type


def test_declared_settings_are_listed_and_a_project_can_change_a_default(forecourt_app, files):
    files["etc/settings.toml"] = '[settings."shop.page_size"]\ndefault = 12'
    declared = forecourt_app(files=files).get(DeclaredSettings)
    assert [(s.key, s.type, s.label, s.default) for s in declared.values()][:4] == [
        ("shop.name", "str", "Name", "Corner shop"),
        ("shop.page_size", "int", "shop.page_size", 12),
        ("shop.tax", "decimal", "shop.tax", Decimal("0.1")),
        ("shop.open", "bool", "shop.open", False),
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('[settings."a.b"]\ntype = "itn"', "Did you mean `int`?"),
        ('[settings."a.b"]\ntype = "int"\ndefault = "many"', "Give a whole number."),
        ('[settings."a.b"]\nchoices = ["x"]', "Choose from: x."),
        ('[settings."a.b"]\ntype = "int"\nchoices = ["x"]', "cannot have 'x' as `choices`"),
        ('[settings."a.b"]\nmin = 1', "`min` does not suit"),
        ('[settings."a.b"]\ntype = "int"\nmax = nan', "`max` does not suit"),
        ('[settings."A b"]', "cannot be the key"),
        ("[settings.shop.size]\ndefault = 1", '[settings."shop.size"]'),
    ],
)
def test_a_bad_declaration_stops_start_up(report, text, expected):
    found = report(modules=["forecourt_settings"], files={"etc/settings.toml": text})
    assert expected in found
    assert "etc/settings.toml" in found


def test_a_setting_cannot_be_declared_for_one_area(report):
    files = {"etc/frontend/settings.toml": '[settings."a.b"]'}
    assert "Move it to etc/settings.toml" in report(modules=["forecourt_settings"], files=files)


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        ("int", "1.5"),
        ("int", True),
        ("int", "9" * 101),
        ("float", "nan"),
        ("decimal", "1e999999"),
        ("decimal", "sNaN"),
        ("bool", "maybe"),
        ("str", "two\nlines"),
        ("str", 5),
        ("text", "a\0b"),
        ("text", "\udcff"),
        pytest.param("text", "x" * 65_537, id="too long"),
        ("list", [1]),
    ],
)
def test_a_value_of_the_wrong_kind_is_refused(kind, value):
    with pytest.raises(ValueError, match=r"^Give "):
        Setting("a", kind).parse(value)


@given(st.sampled_from(get_args(Type)), st.text() | st.integers() | st.floats() | st.booleans())
def test_whatever_is_accepted_reads_back_from_its_text(kind, given_value):
    setting, value = Setting("a", kind), None
    with contextlib.suppress(ValueError):
        value = setting.parse(given_value)
    assert value is None or setting.parse(setting.format(value)) == value
