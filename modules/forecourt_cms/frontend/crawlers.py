"""Tells crawlers from people by their User-Agent."""

from __future__ import annotations

from crawlerdetect import CrawlerDetect  # type: ignore[import-untyped,unused-ignore]

# The library counts these as crawlers, but it is with them that people check their error page.
_TOOLS = ("curl/", "wget/", "httpie/", "python-", "werkzeug/", "postmanruntime/", "insomnia/")
_LONGEST = 300


class Crawlers:
    def __init__(self) -> None:
        self._detector = CrawlerDetect()

    def includes(self, user_agent: str) -> bool:
        # Browser tests run in headless Chromium. A crawler that uses it adds a name of its own.
        agent = user_agent[:_LONGEST].replace("HeadlessChrome", "Chrome")
        return not agent.lower().startswith(_TOOLS) and bool(self._detector.is_crawler(agent))
