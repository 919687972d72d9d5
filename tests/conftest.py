import os

import pytest
from hypothesis import HealthCheck, settings

from forecourt import ConfigurationError
from support.postgres import remove_shared_server

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def report(forecourt_app):
    """Start an application that must not start, and return the text of its report."""

    def start(**options):
        with pytest.raises(ConfigurationError) as raised:
            forecourt_app(**options).bootstrap.object_manager()
        return str(raised.value)

    return start


def pytest_sessionfinish(session):
    remove_shared_server()
    # CI has every service and a browser, so a skipped test there is a failure.
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nTests were skipped, and CI must run them all.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
