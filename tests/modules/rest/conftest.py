import pytest

from support.lab import start_lab


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return start_lab(tmp_path_factory.mktemp("lab"), ["forecourt_rest"]).client
