"""What the store promises, on both back ends."""

import math
import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from werkzeug.exceptions import TooManyRequests

from forecourt_store import Store, StoreUnavailable, Throttle


def test_a_value_is_there_until_it_is_deleted(store):
    assert store.get("a") is None
    assert store.set("a", b"\x00\xff")
    assert store.set("empty", b"")
    assert (store.get("a"), store.get("empty")) == (b"\x00\xff", b"")
    assert (store.delete("a"), store.delete("a"), store.get("a")) == (True, False, None)


def test_any_text_is_a_key_or_a_tag(store):
    keys = ["", " ", "a", "A", "a\0b", "é", "\ud800", "*", "x" * 200, "x" * 201, "x" * 100_000]
    for number, key in enumerate(keys):
        store.set(key, b"%d" % number, tags=[key])
    for number, key in enumerate(keys):
        assert store.get(key) == b"%d" % number
        store.invalidate([key])
        assert store.get(key) is None


def test_an_expired_entry_is_absent_for_every_operation(store):
    for key in "abcde":
        store.set(key, b"7", 0.02)
    time.sleep(0.05)
    assert (store.get("a"), store.expires_in("a"), store.delete("b")) == (None, None, False)
    assert not store.replace("c", b"new")
    assert store.add("d", b"new")
    assert store.increment("e") == 1
    assert store.usage().entries == 2


def test_an_entry_tells_how_long_it_has_left(store):
    store.set("brief", b"", 1000)
    store.set("lasting", b"")
    assert 900 < store.expires_in("brief") <= 1000
    assert store.expires_in("lasting") == math.inf
    assert (store.touch("lasting", 500), store.touch("absent", 500)) == (True, False)
    assert 400 < store.expires_in("lasting") <= 500


def test_add_needs_an_absent_key_and_replace_a_present_one(store):
    assert [store.replace("a", b"0"), store.add("a", b"1"), store.add("a", b"2")] == [0, 1, 0]
    assert store.get("a") == b"1"
    assert store.replace("a", b"3")
    assert store.get("a") == b"3"


def test_a_counter_keeps_its_first_expiry(store):
    assert store.increment("n", 1000) == 1
    assert store.increment("n", 9000, by=-3) == -2
    assert store.get("n") == b"-2"
    assert store.expires_in("n") <= 1000
    store.set("n", b"9007199254740992")
    assert store.increment("n") == 9007199254740993


@pytest.mark.parametrize("value", [b"text", b"", b"1.5", b"01", b"-0", b" 1", b"9" * 30])
def test_only_a_whole_number_can_be_counted(store, value):
    store.set("n", value)
    with pytest.raises(ValueError, match="'n' is not a whole number"):
        store.increment("n")
    assert store.get("n") == value


def test_invalidating_a_tag_removes_just_the_entries_that_have_it_now(store):
    store.set("both", b"1", tags=["x", "y"])
    store.set("other", b"2", tags=["y"])
    store.set("retagged", b"3", tags=["x"])
    store.set("retagged", b"4", tags=["z"])
    store.invalidate(["x", "unknown"])
    assert [store.get(key) for key in ("both", "other", "retagged")] == [None, b"2", b"4"]


def test_removals_go_on_past_one_batch(store):
    for number in range(1100):
        store.set(f"k{number}", b"", tags=["even" if number % 2 == 0 else "odd"])
    store.invalidate(["even", *map(str, range(600))])
    assert store.usage().entries == 550
    store.clear()
    assert (store.usage().entries, store.usage().size) == (0, 0)


def test_an_entry_is_refused_if_one_of_its_tags_was_invalidated_since_the_mark(store):
    store.invalidate(["earlier"])
    since = store.mark()
    store.invalidate(["x"])
    assert not store.set("stale", b"", tags=["y", "x"], since=since)
    assert store.get("stale") is None
    assert store.set("unaffected", b"", tags=["y", "earlier"], since=since)
    assert store.set("fresh", b"", tags=["x"], since=store.mark())
    since = store.mark()
    store.clear()
    assert not store.set("cleared", b"", since=since)


def test_a_flood_evicts_the_nearest_to_expiry_and_only_in_its_own_partition(app, store):
    small, throttle = store.partition("small"), app.get(Throttle)
    store.set("session", b"kept", 600, tags=["t"])
    throttle.hit("login", limit=1, seconds=600)
    small.set("lasting", b"kept")
    for number in range(200):
        small.set(f"page{number}", b"x" * 1000, 3600, tags=["t"])
    assert 15_000 < small.usage().size <= small.usage().max_size == 20_000
    assert [bool(small.get(key)) for key in ("page0", "page199", "lasting")] == [0, 1, 1]
    small.invalidate(["t"])
    small.clear()
    assert store.get("session") == b"kept"
    with pytest.raises(TooManyRequests):
        throttle.hit("login", limit=1, seconds=600)


def test_an_entry_larger_than_its_partition_is_refused_and_evicts_nothing(store):
    small = store.partition("small")
    small.set("a", b"kept")
    with pytest.raises(StoreUnavailable, match=r"Raise `store\.sizes\.small`"):
        small.set("b", b"x" * 20_000)
    assert small.get("a") == b"kept"


def test_misuse_is_named(store):
    with pytest.raises(TypeError, match="holds bytes, and this is a str"):
        store.set("a", "text")
    with pytest.raises(TypeError, match="Give a list"):
        store.invalidate("tag")
    with pytest.raises(ValueError, match="cannot name a partition"):
        store.partition("../up")
    with pytest.raises(ValueError, match="whole number"):
        store.increment("a", by=0.5)
    for ttl in (0, -1, math.nan):
        with pytest.raises(ValueError, match="seconds above 0"):
            store.set("a", b"", ttl)


def test_racing_threads_lose_no_count_and_one_wins_an_add(store):
    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(lambda _: store.add("lock", b""), range(8))) == 1
        assert sorted(pool.map(lambda _: store.increment("n"), range(200))) == [*range(1, 201)]


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_processes_forked_after_first_use_lose_no_count(store):
    store.increment("n")
    children = []
    for _ in range(3):
        if (pid := os.fork()) == 0:
            try:
                for _ in range(50):
                    store.increment("n")
            finally:
                os._exit(0)
        children.append(pid)
    for _ in range(50):
        store.increment("n")
    for pid in children:
        os.waitpid(pid, 0)
    assert store.get("n") == b"201"


def test_two_applications_share_entries_and_invalidations(store, forecourt_app, store_config):
    other = forecourt_app(modules=["forecourt_store"], config=store_config).get(Store)
    store.set("a", b"1", tags=["t"])
    assert other.get("a") == b"1"
    other.invalidate(["t"])
    assert store.get("a") is None


def test_a_throttle_refuses_past_its_limit_until_refunded_or_reset(app):
    throttle = app.get(Throttle)

    def hit(key="a"):
        throttle.hit(key, limit=2, seconds=600)

    throttle.refund("a")  # of nothing, which earns no extra try
    hit(), hit(), throttle.refund("a"), hit(), hit("b")
    with pytest.raises(TooManyRequests, match="Try again in 10 minutes") as raised:
        hit()
    assert 540 < raised.value.retry_after <= 600
    throttle.reset("a")
    hit()


def test_a_throttle_opens_again_when_its_window_ends(app):
    throttle = app.get(Throttle)
    throttle.hit("a", limit=1, seconds=0.02)
    time.sleep(0.05)
    throttle.hit("a", limit=1, seconds=600)
    with pytest.raises(TooManyRequests):
        throttle.hit("a", limit=1, seconds=600)
