import contextlib

import pytest
from sqlalchemy import event, func, insert, select, text, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session
from werkzeug.exceptions import Conflict

from forecourt import ErrorRenderer, ObjectManager, Raw, Response, Result
from forecourt_db import ConstraintErrors, Transaction, TransactionError


def test_a_request_commits_before_send_response_before(start, db_url):
    seen = []
    notes = start(
        db_url, lambda s: s.observe("send_response_before", lambda e: seen.append(notes.stored()))
    )
    assert notes.get(lambda session, _: session.add(notes.Note(text="a"))).status_code == 200
    assert seen == [["a"]]


def test_a_session_that_is_not_used_opens_no_connection(notes):
    notes.get(lambda *_: None)
    checkouts = []
    event.listen(notes.engine, "checkout", lambda *arguments: checkouts.append(1))
    assert notes.get(lambda *_: None).status_code == 200
    assert checkouts == []


@pytest.mark.parametrize(("error", "status"), [(ValueError(), 500), (Conflict(), 409)])
def test_any_exception_rolls_back_even_one_from_rendering(notes, error, status):
    class Failing(Result):
        def render(self, request, objects):
            raise error

    def work(session, _):
        session.execute(insert(notes.Note).values(text="a"))
        return Failing()

    assert notes.get(work).status_code == status
    assert notes.stored() == []


def test_what_the_error_page_writes_is_committed_and_the_failed_work_is_not(start, db_url):
    class Recording(ErrorRenderer):
        def __init__(self, session: Session):
            self.session = session

        def render(self, request, failure):
            self.session.add(notes.Note(text="error page"))
            return Raw("sorry", status=failure.status)

    def work(session, transaction):
        session.execute(insert(notes.Note).values(text="work"))
        transaction.after_commit(lambda: called.append(1))
        raise Conflict

    called = []
    notes = start(db_url, lambda setup: setup.preference(ErrorRenderer, Recording))
    assert notes.get(work).status_code == 409
    assert (notes.stored(), called) == (["error page"], [])


def test_a_failed_commit_is_never_a_200(notes):
    called = []

    def work(session, transaction):
        transaction.after_commit(lambda: called.append(1))
        session.add_all([notes.Note(text="a"), notes.Tag(note_id=99)])
        session.flush()

    assert notes.get(work).status_code == 500
    assert (notes.stored(), called) == ([], [])
    assert notes.get(lambda session, _: session.add(notes.Note(text="b"))).status_code == 200
    assert notes.stored() == ["b"]


@pytest.mark.parametrize("goes_on", [False, True])
@pytest.mark.parametrize("module", ["forecourt_db", "forecourt_page_cache"])
def test_a_caught_error_that_undid_the_transaction_is_not_a_200(
    start, files, db_url, capsys, goes_on, module
):
    files["modules/notes/etc/module.toml"] = f'depends = ["forecourt_db", "{module}"]'
    notes = start(db_url)
    verb = "INSERT OR ROLLBACK" if notes.engine.name == "sqlite" else "INSERT"

    def work(session, _):
        session.add(notes.Note(text="flushed"))
        session.flush()
        with contextlib.suppress(IntegrityError):
            for _ in range(2):
                session.execute(text(f"{verb} INTO note (text) VALUES ('a')"))
        if goes_on:
            session.execute(text("INSERT INTO note (text) VALUES ('c')"))

    assert notes.get(work).status_code == 500
    assert notes.stored() == []
    assert "session.begin_nested()" in capsys.readouterr().err
    assert notes.get(lambda session, _: session.add(notes.Note(text="b"))).status_code == 200


def test_a_savepoint_undoes_only_its_own_writes_and_callbacks(notes):
    called = []

    def work(session, transaction):
        transaction.after_commit(lambda: called.append("outer"))
        for name in ("a", "a", "b"):
            with contextlib.suppress(IntegrityError), session.begin_nested():
                transaction.after_commit(lambda name=name: called.append(name))
                session.add(notes.Note(text=name))

    assert notes.get(work).status_code == 200
    assert (notes.stored(), called) == (["a", "b"], ["outer", "a", "b"])


def test_a_released_savepoint_is_still_rolled_back_with_the_request(notes):
    def work(session, _):
        with session.begin_nested():
            session.add(notes.Note(text="a"))
        raise Conflict

    notes.get(work)
    assert notes.stored() == []


def test_committing_the_scopes_session_by_hand_is_refused(notes):
    with pytest.raises(TransactionError, match="commits by itself"), notes.objects.scope():
        session = notes.objects.get(Session)
        session.add(notes.Note(text="a"))
        session.commit()
    assert notes.stored() == []


def test_after_the_commit_reads_work_and_every_kind_of_write_raises(notes):
    Note, refused = notes.Note, []

    def work(session, _):
        session.add(note := Note(text="a"))
        writes = [
            lambda: session.add(Note(text="b")),
            lambda: session.delete(note),
            lambda: session.execute(update(Note).values(count=1)),
            lambda: session.execute(text("-- tidy\n with x as (select 1) delete from note")),
            lambda: session.connection().exec_driver_sql("DROP TABLE tag"),
            lambda: (setattr(note, "text", "b"), session.flush()),
        ]

        def stream():
            yield f"{note.text} {session.scalar(select(func.count(Note.id)))}"
            for write in writes:
                with pytest.raises(TransactionError, match="has been committed"):
                    write()
                refused.append(write)

        return Response(stream())

    assert notes.get(work).text == "a 1"
    assert (len(refused), notes.stored()) == (6, ["a"])


def test_a_session_first_opened_after_the_commit_only_reads(start, db_url):
    def configure(setup):
        @setup.route("/late")
        def late(objects: ObjectManager):
            def stream():
                yield str(objects.get(Session).scalar(select(func.count(notes.Note.id))))
                with pytest.raises(TransactionError):
                    objects.get(Session).execute(insert(notes.Note).values(text="a"))

            return Response(stream())

    notes = start(db_url, configure)
    assert notes.app.client.get("/late").text == "0"
    assert notes.stored() == []


def test_a_late_change_to_a_loaded_object_is_not_dropped_in_silence(notes):
    with pytest.raises(TransactionError, match="was not stored"), notes.objects.scope() as scope:
        notes.objects.get(Session).add(note := notes.Note(text="a"))
        scope.commit()
        note.text = "b"


def test_callbacks_see_the_commit_and_one_that_fails_stops_nothing(notes, capsys):
    seen = []

    def work(session, transaction):
        session.add(notes.Note(text="a"))
        transaction.after_commit(lambda: 1 / 0)
        transaction.after_commit(lambda: transaction.after_commit(lambda: seen.append("late")))
        transaction.after_commit(lambda: seen.append(notes.stored()))

    assert notes.get(work).status_code == 200
    assert seen == ["late", ["a"]]
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_a_scope_may_be_rolled_back_twice_and_then_committed(notes):
    with notes.objects.scope() as scope:
        session = notes.objects.get(Session)
        for name in "ab":
            session.execute(insert(notes.Note).values(text=name))
            scope.rollback(ValueError())
        session.add(notes.Note(text="c"))
        notes.objects.get(Transaction).after_commit(lambda: scope.rollback(ValueError()))
    assert notes.stored() == ["c"]
    assert notes.engine.pool.checkedout() == 0


def test_constraint_errors_makes_a_409_of_a_commit_that_is_refused(start, db_url):
    notes = start(db_url, lambda setup: setup.add("error_translators", ConstraintErrors))

    def add(session, _):
        session.add(notes.Note(text="a"))

    first, second = notes.get(add), notes.get(add)
    assert (first.status_code, second.status_code, notes.stored()) == (200, 409, ["a"])
    assert "Another record has the same text." in second.text


def test_a_listener_that_stops_a_commit_leaves_nothing_for_the_next_request(start, db_url):
    notes = start(db_url, pool_size=1)

    def refuse(connection):
        raise KeyError

    event.listen(notes.engine, "commit", refuse)
    assert notes.get(lambda session, _: session.add(notes.Note(text="a"))).status_code == 500
    event.remove(notes.engine, "commit", refuse)
    assert notes.get(lambda session, _: session.add(notes.Note(text="b"))).status_code == 200
    assert notes.stored() == ["b"]


@pytest.mark.parametrize("then", ["nothing", "write", "savepoint", "rollback", "fail"])
def test_a_plain_read_shares_the_scopes_one_connection_and_its_fate(notes, then):
    count, pool = select(func.count(notes.Note.id)), notes.engine.pool
    with contextlib.suppress(KeyError), notes.objects.scope():
        transaction = notes.objects.get(Transaction)
        assert transaction.read(count) == [(0,)]
        if then != "nothing":
            session = notes.objects.get(Session)
            with session.begin_nested() if then == "savepoint" else contextlib.nullcontext():
                session.add(notes.Note(text="a"))
            assert transaction.read(count) == [(1,)]
            assert transaction.read(select(notes.Note))[0].text == "a"
        if then == "rollback":
            session.rollback()
            assert (pool.checkedout(), transaction.read(count)) == (0, [(0,)])
        assert pool.checkedout() == 1
        if then == "fail":
            raise KeyError
    assert pool.checkedout() == 0
    assert notes.stored() == (["a"] if then in ("write", "savepoint") else [])


def test_a_plain_read_frees_its_connection_when_the_scope_ends_either_way(notes):
    query, pool = select(notes.Note.text), notes.engine.pool
    with notes.objects.scope() as scope:
        transaction = notes.objects.get(Transaction)
        transaction.read(query)
        scope.rollback(KeyError())
        assert pool.checkedout() == 0
        transaction.read(query)
        scope.commit()
        assert pool.checkedout() == 0
        assert transaction.read(query) == []
        with pytest.raises(TypeError, match="takes a select"):
            transaction.read(text("DELETE FROM note"))
    assert pool.checkedout() == 0
