"""The step of `forecourt setup` that stocks the shop."""

from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy.orm import Session

from demo_catalog.models import Product, Seed
from forecourt_db import lock

_STOCK = (
    ("A1", "Enamel mug", "12.00", "Holds a third of a litre, and takes a knock."),
    ("A2", "Pour-over kettle", "48.00", "A narrow spout for a slow, even pour."),
    ("A3", "Hand coffee grinder", "64.00", "Steel burrs, with thirty steps from fine to coarse."),
    ("A4", "Stoneware teapot", "39.00", "Brews four cups, and has a strainer that lifts out."),
    ("B1", "Linen apron", "36.50", "Washed linen with two deep pockets."),
    ("B2", "Waffle tea towels", "14.00", "A pair in thick cotton that dries glass without lint."),
    ("B3", "Quilted oven glove", "16.50", "Reaches the elbow, and fits either hand."),
    ("C1", "Cast-iron skillet", "42.00", "Seasoned, 26 cm wide, and happy on any hob."),
    ("C2", "Walnut chopping board", "58.00", "End grain, which is kind to a sharp edge."),
    ("C3", "Paring knife", "24.00", "A short carbon-steel blade in a beech handle."),
    ("D1", "Glass storage jar", "9.50", "Keeps a kilo of rice dry under a cork lid."),
    ("D2", "Rattan proving basket", "18.00", "Leaves its spiral on a round sourdough loaf."),
)


@dataclass
class SeedProducts:
    session: Session

    def execute(self) -> None:
        lock(self.session, "demo_catalog.seed")
        if self.session.get(Seed, "products"):
            return
        self.session.add(Seed(name="products"))
        self.session.add_all(
            Product(sku=sku, name=name, price=Decimal(price), description=description)
            for sku, name, price, description in _STOCK
        )
