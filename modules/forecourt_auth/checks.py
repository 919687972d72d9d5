"""The start-up check of `[auth]`."""

from __future__ import annotations

from forecourt import Startup
from forecourt_auth.rules import is_resource

_RANGES = {
    "auth.token_lifetime": (1, 10**9),
    "auth.password.min_length": (1, 1024),
    "auth.password.memory_kib": (8, 2**22),
    "auth.password.passes": (1, 1000),
    "auth.throttle.seconds": (1, 10**9),
    "auth.throttle.per_name_and_address": (1, 10**9),
    "auth.throttle.per_address": (1, 10**9),
    "auth.throttle.per_name": (1, 10**9),
}


class CheckAuth:
    def run(self, startup: Startup) -> None:
        if startup.area.name != "global":
            return
        config, error = startup.config, startup.problems.error
        for key, bounds in _RANGES.items():
            startup.check_range(key, *bounds)
        for name, value in config["auth.resources"].items():
            if not isinstance(value, bool) or not is_resource(name):
                cause = f"`{name}` in `auth.resources` does not declare a resource."
                fix = 'Write it in quotes, like "acme_shop.refunds" = true.'
                error(config.origin("auth.resources"), cause, fix)
