"""The start-up step that checks the admin area's configuration and wiring."""

from __future__ import annotations

from forecourt import Startup
from forecourt_admin.area import host_name
from forecourt_admin.desk import Admin


class CheckAdmin:
    def run(self, startup: Startup) -> None:
        host = startup.config["admin.host"]
        if host and host_name(host) is None:
            origin, cause = startup.config.origin("admin.host"), "`admin.host` is not a host."
            fix = 'Give a name with no scheme and no path, such as "admin.shop.example".'
            startup.problems.error(origin, cause, fix)
        startup.check_range("admin.page_size", 1, 500)
        startup.check_range("admin.audit_days", 0, 36_500)
        startup.require(Admin)
