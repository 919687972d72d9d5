"""A banner that editors set for each site."""

from forecourt_settings import Settings


class Banner:
    def __init__(self, settings: Settings) -> None:
        self.text = settings.get("sale.banner")
        self.tone = settings.get("sale.banner_tone")
