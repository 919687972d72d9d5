import pytest

from forecourt.config.secrets import Secrets


@pytest.fixture
def mask(forecourt_app):
    return lambda **shop: forecourt_app(config={"shop": shop}).get(Secrets).mask


def test_a_password_that_is_a_common_word_is_not_given_away_by_its_gaps(mask):
    url = "postgresql://postgres:postgres@db/shop"
    masked = mask(url=url)(f"postgres is down: {url}, password=postgres")
    assert masked == "postgres is down: postgresql://postgres:********@db/shop, password=********"


@pytest.mark.parametrize("password", ["shop_2030", "shop_20"])
def test_a_password_that_is_part_of_a_public_value_leaves_that_value_whole(mask, password):
    url = f"postgresql://ann:{password}@db/shop_2030"
    assert mask(url=url)(url) == "postgresql://ann:********@db/shop_2030"


def test_a_secret_that_is_the_name_of_a_key_is_masked_where_it_stands_as_a_password(mask):
    masked = mask(password="password")("Wrong password: {'smtp_password': 'password'}")
    assert masked == "Wrong password: {'smtp_password': '********'}"


def test_a_secret_word_is_not_masked_inside_other_words(mask):
    assert mask(password="connect")("connect: no connection") == "********: no connection"


@pytest.mark.parametrize("password", ["p/4ss-w0rd", "p@4ss-w0rd"])
def test_a_password_that_cannot_be_guessed_is_masked_anywhere(mask, password):
    url = f"redis://:{password}@cache/0"
    assert (
        mask(url=url)(f"{url} refused {password}") == "redis://:********@cache/0 refused ********"
    )


def test_a_secret_in_a_list_of_tables_is_masked(mask):
    assert mask(servers=[{"host": "a", "password": "s3cr3t-9"}])("a: s3cr3t-9") == "a: ********"


def test_a_copy_of_a_secret_in_another_value_does_not_make_it_public(mask):
    hook = "https://hooks.test/k3y-9f8e7d"
    assert mask(api_key="k3y-9f8e7d", hook=hook)(hook) == "https://hooks.test/********"
