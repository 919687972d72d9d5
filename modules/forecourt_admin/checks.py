"""The start-up step that checks the admin area's configuration and wiring."""

from __future__ import annotations

from forecourt import Startup
from forecourt_admin.area import host_name
from forecourt_admin.desk import Admin


class CheckAdmin:
    def run(self, startup: Startup) -> None:
        config = startup.config

        def fault(key: str, cause: str, fix: str) -> None:
            startup.problems.error(config.origin(key), f"`{key}` {cause}.", fix)

        if config["admin.host"] and host_name(config["admin.host"]) is None:
            fix = 'Give a name with no scheme and no path, such as "admin.shop.example".'
            fault("admin.host", "is not a host", fix)
        if not 1 <= config["admin.page_size"] <= 500:
            fault("admin.page_size", "is out of range", "Give a number from 1 to 500.")
        if not 0 <= config["admin.audit_days"] <= 36500:
            fix = "Give a number of days up to 36500, or 0 to keep every entry."
            fault("admin.audit_days", "is out of range", fix)
        startup.require(Admin)
