"""The step of `forecourt setup` that stores the pictures, once."""

from dataclasses import dataclass
from pathlib import Path

from sqlalchemy.orm import Session

from demo_catalog.models import Product, Seed
from forecourt_db import lock
from forecourt_media import MediaFiles


@dataclass
class SeedPictures:
    session: Session
    files: MediaFiles

    def execute(self) -> None:
        lock(self.session, "demo_pictures.seed")
        if self.session.get(Seed, "pictures"):
            return
        self.session.add(Seed(name="pictures"))
        for file in sorted(Path(__file__).with_name("pictures").glob("*.webp")):
            product = self.session.get(Product, file.stem.upper())
            if product and not product.picture:
                stored = self.files.save(f"catalog/{file.name}", file.read_bytes(), replace=True)
                product.picture = stored.path
