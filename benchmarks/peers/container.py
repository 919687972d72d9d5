"""wireup, which does for Falcon and Flask what the object manager does for us."""

from typing import Any

import wireup

from benchmarks.work.quotes import PER_REQUEST, SHARED


def create() -> Any:
    shared = [wireup.injectable(cls) for cls in SHARED]
    scoped = [wireup.injectable(cls, lifetime="scoped") for cls in PER_REQUEST]
    return wireup.create_sync_container(injectables=shared + scoped)
