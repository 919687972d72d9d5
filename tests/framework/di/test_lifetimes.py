import gc
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import pytest

from forecourt import Lazy, Request, Scope, ScopeError, SiteContext, Url


class Clock: ...


@dataclass(eq=False)
class Cart:
    request: Request | None


@dataclass(eq=False)
class Totals:
    cart: Cart


@dataclass(eq=False)
class Shared:
    totals: Lazy[Totals]
    clock: Clock


def wired(forecourt_app, configure=lambda setup: None):
    return forecourt_app(configure=configure).bootstrap.object_manager("frontend")


def test_what_needs_the_request_however_indirectly_lives_for_one_scope(forecourt_app):
    objects = wired(forecourt_app)
    shared, seen = objects.get(Shared), []
    for _ in range(1000):
        with objects.scope():
            assert shared.totals() is objects.get(Totals)
            seen.append(objects.get(Totals))
    assert len(set(seen)) == 1000
    assert seen[0].cart.request is None
    with pytest.raises(ScopeError, match="no scope of the frontend area is open"):
        shared.totals()


def test_a_shared_object_cannot_catch_a_scoped_one_while_it_is_built(forecourt_app):
    class Greedy:
        def __init__(self, totals: Lazy[Totals]):
            self.totals = totals()

    objects = wired(forecourt_app)
    with objects.scope(), pytest.raises(ScopeError):
        objects.get(Greedy)


def test_a_process_object_is_shared_and_reaches_the_current_areas_scope(forecourt_app):
    def configure(setup):
        setup.area("other")
        setup.type(Shared, lifetime="process")

    app = forecourt_app(configure=configure)
    assert app.get(Shared) is app.get(Shared, "other")
    assert len({app.get(Shared).clock, app.get(Clock), app.get(Clock, "other")}) == 3
    with app.bootstrap.object_manager("other").scope():
        assert app.get(Shared).totals() is app.get(Totals, "other")
    assert forecourt_app(configure=configure).get(Shared) is not app.get(Shared)


def test_two_parameters_of_a_transient_type_get_two_objects(forecourt_app):
    @dataclass
    class Pair:
        first: Clock
        second: Clock
        later: Lazy[Clock]

    pair = wired(forecourt_app, lambda setup: setup.type(Clock, lifetime="transient")).get(Pair)
    assert len({pair.first, pair.second, pair.later(), pair.later()}) == 3


def test_a_replacement_keeps_the_lifetime_of_what_it_replaces(forecourt_app):
    class Stopwatch: ...

    def configure(setup):
        setup.type(Clock, lifetime="request")
        setup.preference(Clock, Stopwatch)

    with pytest.raises(ScopeError):
        wired(forecourt_app, configure).get(Clock)


def test_eight_threads_build_a_slow_object_once(forecourt_app):
    built, start = [], threading.Barrier(8)

    class Slow:
        def __init__(self):
            time.sleep(0.05)
            built.append(self)

    objects = wired(forecourt_app)
    with ThreadPoolExecutor(8) as pool:
        found = set(pool.map(lambda _: (start.wait(), objects.get(Slow))[1], range(8)))
    assert list(found) == built


def resource(log, name, fails=False):
    def make():
        try:
            yield name
        except Exception as error:
            log.append(f"{name} saw {error}")
            raise
        log.append(name)
        if fails:
            raise OSError(name)

    return make


def test_clean_ups_all_run_in_reverse_and_see_the_exception(forecourt_app):
    log = []

    def configure(setup):
        for name in "abc":
            setup.factory(name, resource(log, name, name == "b"), lifetime="request")

    objects = wired(forecourt_app, configure)
    with pytest.raises(OSError, match="b"), objects.scope():
        assert [objects.get(name) for name in "abca"] == list("abca")
    with pytest.raises(ValueError, match="trouble"), objects.scope():
        objects.get("a")
        raise ValueError("trouble")
    assert log == ["c", "b", "a", "a saw trouble"]


def test_a_shared_object_is_cleaned_up_with_the_bootstrap(forecourt_app):
    log = []
    app = forecourt_app(configure=lambda setup: setup.factory("pool", resource(log, "pool")))
    with app.bootstrap.object_manager("frontend").scope():
        app.get("pool")
    assert log == []
    app.bootstrap.close()
    assert log == ["pool"]


def test_a_scope_commits_or_rolls_back_those_that_join_it(forecourt_app):
    log = []

    class Work:
        def __init__(self, scope: Scope):
            scope.join(self)

        def commit(self):
            log.append("commit")

        def rollback(self):
            log.append("rollback")

    objects = wired(forecourt_app)
    with objects.scope():
        objects.get(Work)
    with pytest.raises(KeyError), objects.scope():
        objects.get(Work)
        raise KeyError
    assert log == ["commit", "rollback"]


def test_links_and_the_locale_work_with_no_request(forecourt_app):
    app = forecourt_app(config={"http": {"base_url": "https://shop.test/café/"}})
    with app.bootstrap.object_manager().scope(locale="de"):
        assert app.get(Url, "global")("/a", b=1) == "https://shop.test/caf%C3%A9/a?b=1"
        assert app.get(SiteContext, "global").locale == "de"


def test_a_closed_scope_frees_its_objects_without_the_garbage_collector(forecourt_app):
    class Work:
        def __init__(self, scope: Scope):
            self.scope = scope
            scope.join(self)

        def commit(self): ...

    objects = wired(forecourt_app)
    gc.disable()
    try:
        with objects.scope():
            work = weakref.ref(objects.get(Work))
            assert work() is not None
        assert work() is None
    finally:
        gc.enable()
