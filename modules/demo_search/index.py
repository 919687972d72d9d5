"""Writes the search index, and searches it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import delete, func, insert, select
from sqlalchemy.orm import Session

from demo_catalog.models import Product
from demo_search.models import Term
from forecourt import Config, SiteContext, Translator
from forecourt_indexer import Progress

_LONGEST = 32
_MOST_WORDS = 10
_MOST_RESULTS = 48


def words(text: str) -> list[str]:
    """Split text into words, with no regard to case, accents or a plural's s."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    found = re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    return [(word.removesuffix("s") if len(word) > 3 else word)[:_LONGEST] for word in found]


@dataclass
class ProductIndex:
    """One index serves every language: a product is found by its words in any of them."""

    session: Session
    site: SiteContext
    translator: Translator
    config: Config

    def rebuild(self, progress: Progress) -> None:
        self.session.execute(delete(Term))
        products = self.session.scalars(select(Product)).all()
        for done, product in enumerate(products, 1):
            self._add(product)
            progress(done, len(products))

    def update(self, ids: Sequence[str]) -> None:
        self.session.execute(delete(Term).where(Term.sku.in_(ids)))
        for product in self.session.scalars(select(Product).where(Product.sku.in_(ids))).all():
            self._add(product)

    def _add(self, product: Product) -> None:
        weights: Counter[str] = Counter()
        for text, weight in ((product.sku, 10), (product.name, 5), (product.description, 1)):
            for word in self._translated_words(text):
                weights[word] += 2 * weight
                for length in range(2, len(word)):
                    weights[word[:length]] += weight
        rows = [{"term": term, "sku": product.sku, "weight": n} for term, n in weights.items()]
        if rows:
            self.session.execute(insert(Term), rows)

    def _translated_words(self, text: str) -> set[str]:
        found = set(words(text))
        for locale in self.config["search.locales"] if text else ():
            self.site.locale = locale
            found.update(words(self.translator.gettext(text)))
        return found


@dataclass
class Search:
    session: Session

    def find(self, text: str) -> list[Product]:
        """Return the products that have every word of `text`, the best match first."""
        terms = set(words(text)[:_MOST_WORDS])
        if not terms:
            return []
        hits = (
            select(Term.sku, func.sum(Term.weight).label("score"))
            .where(Term.term.in_(terms))
            .group_by(Term.sku)
            .having(func.count() == len(terms))
            .subquery()
        )
        query = select(Product).join(hits, hits.c.sku == Product.sku).limit(_MOST_RESULTS)
        return list(self.session.scalars(query.order_by(hits.c.score.desc(), Product.sku)))
