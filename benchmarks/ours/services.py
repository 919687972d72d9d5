"""An action with a path parameter and injected objects."""

from contextlib import AbstractContextManager
from pathlib import Path

from benchmarks.exchange import Application
from benchmarks.ours.plain import started
from benchmarks.work.quotes import SHARED, Quotes, Visit
from forecourt import Action, Json, Setup


class Quote(Action):
    def __init__(self, quotes: Quotes) -> None:
        self.quotes = quotes

    def execute(self, id: int) -> Json:
        return Json(self.quotes.quote(id))


def quotes(folder: Path) -> AbstractContextManager[Application]:
    def configure(setup: Setup) -> None:
        for cls in SHARED:
            setup.type(cls, lifetime="area")
        setup.type(Visit, lifetime="request")  # The three that need it are inferred.
        setup.route("/quotes/<int:id>", Quote)

    return started(folder, configure)
