"""The choice of a site and a language, as one field."""

from __future__ import annotations

from wtforms import SelectChoice

from forecourt_site import Sites


def place_of(site: str, language: str) -> str:
    return f"{site}/{language}"


def split_place(place: str) -> tuple[str, str]:
    site, _, language = place.partition("/")
    return site, language


def place_choices(sites: Sites, *also: str) -> list[SelectChoice]:
    """Return each language of each site, and `also`, for one whose domain has been removed."""
    known = {
        place_of(site.code, language): f"{site.name or site.code} ({language})"
        for site in sites.all()
        for language in site.languages
    }
    return [
        SelectChoice(place, known.get(place, place)) for place in dict.fromkeys([*known, *also])
    ]
