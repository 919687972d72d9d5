"""Processes that a test starts in the background, and that end with it."""

import os
import subprocess
import sys
import time

import pytest


@pytest.fixture
def spawn():
    """Start Python in a project's folder. Standard error is merged into standard output."""
    started = []

    def start(root, *arguments, env=None):
        process = subprocess.Popen(
            [sys.executable, *arguments],
            cwd=root,
            env={**os.environ, **(env or {})},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.wait()
        process.stdout.close()


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "What the test waits for did not happen."
        time.sleep(0.05)
