"""The start-up check of `[page_cache]`."""

from __future__ import annotations

from forecourt import Startup


class CheckPageCache:
    def run(self, startup: Startup) -> None:
        for entry in startup.listed("cache_key_parts"):
            startup.require(entry.target, entry.origin, method="part")
        if startup.area.name != "global":
            return
        config = startup.config
        for name in ("max_lifetime", "max_entry_size", "render_wait"):
            startup.check_range(f"page_cache.{name}", 0)
        for name in ("tracking_parameters", "bypass_parameters"):
            key = f"page_cache.{name}"
            if not all(isinstance(each, str) and each for each in config[key]):
                cause = f"`{key}` holds something that is not a parameter's name."
                startup.problems.error(config.origin(key), cause, 'List names, such as "utm_*".')
