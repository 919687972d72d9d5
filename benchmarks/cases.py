"""Every case, with its peers and its target."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial

from benchmarks.rows import Case
from benchmarks.served import UnderGunicorn
from benchmarks.start_up import ColdStart, LargeProject
from benchmarks.timing import Entrant, Race
from benchmarks.work import orders, pages, plain, products, quotes, routes

PLAIN = Entrant("Forecourt", "ours.plain:core", plain.call)
EVERY_MODULE = Entrant("Forecourt", "ours.stock:plain", plain.call)
BARE = Entrant("a bare WSGI function", "peers.bare:plain", plain.call)
FALCON = Entrant("Falcon", "peers.falcon:plain", plain.call)
OTHERS = (
    Entrant("Bottle", "peers.bottle:plain", plain.call),
    Entrant("Pyramid", "peers.pyramid:plain", plain.call),
    Entrant("Flask", "peers.flask:plain", plain.call),
    Entrant("Django, no middleware", "peers.django:plain", plain.call),
)

CASES: Mapping[str, Case] = {
    "plain": Race(
        "plain action",
        PLAIN,
        (Entrant("Falcon", "peers.falcon:plain", plain.call, Fraction(2)), *OTHERS, BARE),
    ),
    "services": Race(
        "path parameter, 8 objects, JSON",
        Entrant("Forecourt", "ours.services:quotes", quotes.call),
        (
            Entrant("Falcon, wireup", "peers.falcon:quotes", quotes.call, Fraction(3, 2)),
            Entrant("Flask, wireup", "peers.flask:quotes", quotes.call),
        ),
    ),
    "rest": Race(
        "REST POST of 10 validated lines",
        Entrant("Forecourt", "ours.api:rest", orders.call),
        (
            Entrant("Falcon, msgspec", "peers.falcon:orders", orders.call, Fraction(2)),
            Entrant("Flask, msgspec", "peers.flask:orders", orders.call),
        ),
    ),
    "soap": Race(
        "SOAP call",
        Entrant("Forecourt", "ours.api:soap", products.call),
        (Entrant("Spyne", "peers.spyne:products", products.call, Fraction(1, 3)),),
    ),
    "page": Race(
        "stored page, uncached",
        Entrant("Forecourt", "ours.stock:uncached", pages.ONE_LANGUAGE.call),
        (Entrant("Wagtail", "peers.wagtail:uncached", pages.ONE_LANGUAGE.call, Fraction(1, 10)),),
    ),
    "translated": Race(
        "stored page, uncached, in two languages",
        Entrant("Forecourt", "ours.stock:small", pages.SMALL.call),
        (Entrant("Wagtail", "peers.wagtail:uncached", pages.ONE_LANGUAGE.call),),
    ),
    "cached": Race(
        "stored page, cached",
        Entrant("Forecourt", "ours.stock:cached", partial(pages.hit, "Cache-Status", "; hit")),
        (
            Entrant(
                "Django's cache middleware",
                "peers.wagtail:cached",
                partial(pages.hit, "Age", ""),
                Fraction(1, 3),
            ),
        ),
    ),
    "modules": Race(
        "plain action, every stock module",
        EVERY_MODULE,
        (
            Entrant("Flask", "peers.flask:plain", plain.call, Fraction(1, 2)),
            Entrant("Django, stock middleware", "peers.django:with_middleware", plain.call),
        ),
    ),
    "routes": Race(
        "2,000 routes",
        Entrant("Forecourt", "ours.routes:many", partial(routes.call, routes.MANY)),
        (
            Entrant(
                "20 routes", "ours.routes:few", partial(routes.call, routes.FEW), Fraction(6, 5)
            ),
        ),
    ),
    "sites": Race(
        "100,000 pages, 1,000 domains",
        Entrant("Forecourt", "ours.stock:large", pages.LARGE.call),
        (Entrant("100 pages, 2 domains", "ours.stock:small", pages.SMALL.call, Fraction(3, 2)),),
    ),
    "project": LargeProject(modules=200, limit=Fraction(12), seconds=3),
    "start": ColdStart(PLAIN, EVERY_MODULE, (FALCON, *OTHERS)),
    "gunicorn": UnderGunicorn(PLAIN, (BARE, FALCON, *OTHERS)),
}
