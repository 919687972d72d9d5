from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import text, update
from sqlalchemy.orm import Session

from forecourt_cron import Cron
from forecourt_db import Migrations, Transaction
from forecourt_indexer import Indexers

ON_SCHEDULE = '[indexers.titles]\nmode = "schedule"'


def test_setup_builds_new_indexes_once_and_in_the_order_of_their_dependencies(library):
    books = library()
    assert (books.index(), books.index("initials")) == (["EMMA", "ULYSSES"], ["E", "U"])
    states = books.states()
    assert books.statuses() == ["ready", "ready"]
    books.app.install()
    assert books.states() == states
    assert books.app.get(Migrations).differences() == []


def test_a_save_updates_the_index_and_its_dependents_by_id(library):
    books = library()
    with books.using(Session) as session:
        session.add(books.Book(title="dune"))
        session.delete(session.get(books.Book, 1))
        session.get(books.Book, 2).title = "ulysses"
    assert books.calls() == books.calls("initials") == ["[1, 3]"]
    assert (books.index(), books.index("initials")) == (["ULYSSES", "DUNE"], ["U", "D"])
    assert books.statuses() == ["ready", "ready"]


def test_a_child_that_is_added_moved_or_orphaned_updates_its_parents(library):
    books = library()
    with books.using(Session) as session:
        book = session.get(books.Book, 1)
        book.tags.append(books.Tag(name="old"))
    assert books.index() == ["EMMA OLD", "ULYSSES"]
    with books.using(Session) as session:
        tag = session.get(books.Tag, "old")
        session.expire(tag)
        tag.book_id = 2
    assert books.index() == ["EMMA", "ULYSSES OLD"]
    with books.using(Session) as session:
        book = session.get(books.Book, 2)
        book.tags.clear()
    assert books.index() == ["EMMA", "ULYSSES"]


def test_a_change_that_is_rolled_back_is_not_logged(library):
    books = library()
    with pytest.raises(KeyError), books.using(Session) as session:
        with session.begin_nested():
            session.get(books.Book, 1).title = "dune"
        raise KeyError
    assert (books.calls(), books.statuses()) == ([], ["ready", "ready"])


def test_a_change_in_a_separate_transaction_is_indexed(library):
    books = library()
    with books.using(Transaction) as transaction, transaction.separate() as session:
        session.get(books.Book, 1).title = "dune"
    assert books.index() == ["DUNE", "ULYSSES"]


def test_a_broken_index_costs_neither_the_save_nor_the_change(library):
    books = library()
    (books.root / "titles.broken").touch()
    books.retitle(1, "dune")
    state = books.states()["titles"]
    assert (state.status, state.backlog, books.index()) == ("error", 1, ["EMMA", "ULYSSES"])
    assert "LookupError: out of ink" in state.error
    (books.root / "titles.broken").unlink()
    assert books.run("update") == [("titles", "success"), ("initials", "success")]
    assert (books.index(), books.statuses()) == (["DUNE", "ULYSSES"], ["ready", "ready"])


def test_on_schedule_cron_works_off_the_log_in_batches(library):
    books = library(ON_SCHEDULE, "[indexer]\nbatch = 2", modules=["forecourt_cron"])
    for id, title in ((1, "dune"), (1, "kim"), (2, "nana")):
        books.retitle(id, title)
    assert (books.index(), books.statuses()) == (["EMMA", "ULYSSES"], ["behind", "ready"])
    assert books.app.bootstrap.run(Cron) == 0
    assert (books.calls(), books.index("initials")) == (["[1]", "[2]"], ["K", "N"])


def test_a_bulk_statement_makes_the_index_stale_until_it_is_rebuilt(library):
    books = library()
    with books.using(Session) as session:
        session.execute(update(books.Book).values(title="kim"))
    assert books.statuses() == ["stale", "ready"]
    books.run("update")
    assert (books.index("initials"), books.statuses()) == (["K", "K"], ["ready", "ready"])


def test_a_change_in_text_sql_can_be_noted_by_hand(library):
    books = library()
    with books.using(Session) as session:
        session.execute(text("UPDATE book SET title = 'kim' WHERE id = 2"))
        books.objects.get(Indexers).changed("titles", [2])
    assert books.index() == ["EMMA", "KIM"]


def test_no_change_is_lost_among_concurrent_saves(library):
    books = library()

    def add(number):
        with books.using(Session) as session:
            session.add(books.Book(title=f"b{number}"))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(24)))
    books.run("update")
    assert set(books.index()) == {"EMMA", "ULYSSES", *(f"B{number}" for number in range(24))}
    assert [state.error for state in books.states().values()] == ["", ""]


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        ('depends = ["initials"]', "depend on each other"),
        ('depends = ["intials"]', "Did you mean `initials`?"),
        ("disabled = true", "depends on `titles`, which is unknown or disabled"),
        ('mode = "shedule"', "Did you mean `schedule`?"),
        ('watch = { "acme.models:Tag" = "bookid" }', "Did you mean `book_id`?"),
        ('watch = { "acme.indexes:Titles" = "id" }', "is not a SQLAlchemy model"),
        ('watch = { "acme.models:Bok" = "id" }', "Book"),
        ('class = "forecourt:Keys"\nreplace = true', "has no method `rebuild`"),
    ],
)
def test_a_mistake_stops_start_up_and_is_named(report, indexer_files, own, expected):
    assert expected in report(files=indexer_files(f"[indexers.titles]\n{own}"))
