"""The step of `forecourt setup` that sanitises pages again once the rules have changed."""

from __future__ import annotations

from dataclasses import dataclass

from sqlalchemy import select, update

from forecourt_cms.models import PageRow, lock_content
from forecourt_cms.widgets.registry import Widgets
from forecourt_db import Transaction

_BATCH = 200


@dataclass
class SanitisePages:
    """Until this reaches a page, each request for it sanitises the body by itself."""

    transaction: Transaction
    widgets: Widgets

    def execute(self) -> None:
        sanitiser, last = self.widgets._sanitiser(), 0
        outdated = select(PageRow.id, PageRow.body).order_by(PageRow.id).limit(_BATCH)
        outdated = outdated.where(~PageRow.html_stamp.startswith(sanitiser.edition))
        while True:
            # A transaction for each batch, so that no editor waits for all of a large site.
            with self.transaction.separate() as session:
                lock_content(session)
                rows = session.execute(outdated.where(PageRow.id > last)).all()
                if not rows:
                    return
                made = {id: sanitiser.sanitise(body) for id, body in rows}
                values = [{"id": i, "html": s.html, "html_stamp": s.stamp} for i, s in made.items()]
                session.execute(update(PageRow), values)
            last = rows[-1].id
