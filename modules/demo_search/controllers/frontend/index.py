"""The search page."""

from dataclasses import dataclass

from demo_catalog.prices import Prices
from demo_search.index import Search
from forecourt import Action, Page, Translator

_LONGEST_QUERY = 200


@dataclass
class Index(Action):
    search: Search
    prices: Prices
    translate: Translator

    def execute(self, q: str = "") -> Page:
        query = q[:_LONGEST_QUERY].strip()
        context = {"query": query, "products": self.search.find(query), "prices": self.prices}
        return Page(context, title=self.translate("Search"))
