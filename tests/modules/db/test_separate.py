import contextlib

import pytest
from sqlalchemy import delete, insert, select, text, update
from sqlalchemy.orm import Session
from werkzeug.exceptions import Forbidden

from forecourt_db import Transaction, TransactionError


@pytest.mark.parametrize("has_written", [False, True])
@pytest.mark.parametrize("fails", [False, True])
def test_an_audit_entry_stands_whatever_becomes_of_the_request(notes, has_written, fails):
    def work(session, transaction):
        session.add(notes.Note(text="work"))
        if has_written:
            session.flush()
        with transaction.separate() as own:
            assert own.scalars(select(notes.Note)).all() == []
            own.add(notes.Note(text="audit"))
        if fails:
            raise Forbidden

    assert notes.get(work).status_code == (403 if fails else 200)
    assert sorted(notes.stored()) == (["audit"] if fails else ["audit", "work"])
    assert notes.engine.pool.checkedout() == 0


def test_each_batch_commits_at_once_and_one_that_fails_is_undone(notes):
    with notes.objects.scope():
        for name in "abc":
            with contextlib.suppress(KeyError), notes.objects.get(Transaction).separate() as batch:
                batch.execute(insert(notes.Note).values(text=name))
                if name == "b":
                    raise KeyError
        assert notes.stored() == ["a", "c"]


def test_writes_keep_their_order_when_the_scope_has_written(notes):
    Note = notes.Note

    def work(session, transaction):
        session.execute(insert(Note).values(text="work"))
        with transaction.separate() as own:
            own.add(Note(text="a"))
            own.execute(delete(Note).where(Note.text == "a"))
            own.add(Note(text="b"))
            own.execute(text("UPDATE note SET text = :new WHERE text = 'b'"), {"new": "c"})
            own.add(Note(text="a"))
        raise Forbidden

    notes.get(work)
    assert notes.stored() == ["c", "a"]


def test_loaded_objects_can_be_changed_and_deleted_when_the_scope_has_written(notes):
    def work(session, transaction):
        session.execute(insert(notes.Note).values(text="work"))
        with transaction.separate() as own:
            first, second = own.scalars(select(notes.Note).order_by(notes.Note.id))
            first.text = "b"
            own.delete(second)
        assert notes.engine.pool.checkedout() == 1
        raise Forbidden

    notes.get(lambda session, _: session.add_all([notes.Note(text=name) for name in "az"]))
    assert notes.get(work).status_code == 403
    assert notes.stored() == ["b"]


def test_a_separate_transaction_can_write_after_the_commit(notes):
    def work(session, transaction):
        def record():
            with transaction.separate() as own:
                own.add(notes.Note(text="mail sent"))

        session.add(notes.Note(text="work"))
        transaction.after_commit(record)

    notes.get(work)
    assert notes.stored() == ["work", "mail sent"]


@pytest.mark.parametrize(
    "need",
    [
        lambda own, Note: (own.add(Note(text="a")), own.flush()),
        lambda own, Note: (own.add(Note(text="a")), own.scalars(select(Note))),
        lambda own, Note: own.execute(update(Note).values(count=1)).rowcount,
        lambda own, Note: (own.execute(delete(Note)), own.scalars(select(Note))),
    ],
)
def test_on_sqlite_needing_a_held_back_write_raises_at_once(start, need):
    notes = start()
    with notes.objects.scope():
        notes.objects.get(Session).execute(insert(notes.Note).values(text="work"))
        separate = notes.objects.get(Transaction).separate
        with pytest.raises(TransactionError, match="one writer at a time"), separate() as own:
            need(own, notes.Note)
    assert notes.stored() == ["work"]


def test_on_sqlite_a_held_back_write_that_fails_is_reported(start, capsys):
    def work(session, transaction):
        session.execute(insert(notes.Note).values(text="a"))
        for name in "ab":
            with transaction.separate() as own:
                own.add(notes.Note(text=name))

    notes = start()
    assert notes.get(work).status_code == 200
    assert notes.stored() == ["a", "b"]
    assert "in a separate transaction that had to wait" in capsys.readouterr().err


def test_on_sqlite_an_inner_scope_does_not_wait_for_its_own_thread(start):
    notes = start()
    with notes.objects.scope():
        notes.objects.get(Session).execute(insert(notes.Note).values(text="outer"))
        with pytest.raises(TransactionError, match="this same thread"), notes.objects.scope():
            notes.objects.get(Session).add(notes.Note(text="inner"))
    assert notes.stored() == ["outer"]
