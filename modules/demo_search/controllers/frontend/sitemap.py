"""Sends the sitemap that the job has written."""

from dataclasses import dataclass

from sqlalchemy.orm import Session
from werkzeug.exceptions import NotFound

from demo_search.models import Sitemap
from forecourt import Action, Raw


@dataclass
class View(Action):
    session: Session

    def execute(self) -> Raw:
        if sitemap := self.session.get(Sitemap, "products"):
            return Raw(sitemap.xml, "application/xml; charset=utf-8")
        raise NotFound("There is no sitemap yet. `forecourt cron run write_sitemap` writes it.")
