import pytest

from forecourt_indexer import Indexer, Indexers
from support.processes import wait_for
from support.server import forecourt

ON_SCHEDULE = '[indexers.titles]\nmode = "schedule"'


@pytest.fixture
def halfway(spawn):
    """Start a rebuild in a process of its own, and return once it has written its first entry."""

    def start(books):
        (books.root / "pause").touch()
        process = spawn(books.root, "-m", "forecourt", "indexer", "reindex")
        wait_for((books.root / "paused").exists)
        return process

    return start


def test_readers_keep_the_old_index_and_a_second_reindex_is_skipped(library, halfway, capsys):
    books = library(ON_SCHEDULE)
    books.retitle(1, "dune")
    first = halfway(books)
    assert (books.index(), books.statuses()) == (["EMMA", "ULYSSES"], ["running", "ready"])
    capsys.readouterr()
    assert books.app.bootstrap.run(Indexer) == 75
    assert capsys.readouterr().out == (
        "titles: skipped. Another process is running it.\n"
        "initials: skipped. It depends on titles, which did not finish.\n"
    )
    (books.root / "pause").unlink()
    assert first.wait(60) == 0
    assert (books.index(), books.statuses()) == (["DUNE", "ULYSSES"], ["ready", "ready"])


def test_after_kill_9_a_later_run_records_the_failure_and_rebuilds(library, halfway):
    books = library(ON_SCHEDULE)
    books.retitle(1, "dune")
    process = halfway(books)
    process.kill()
    process.wait()
    (books.root / "pause").unlink()
    assert books.index() == ["EMMA", "ULYSSES"]
    assert books.run("update") == [("titles", "success"), ("initials", "success")]
    assert (books.index(), books.statuses()) == (["DUNE", "ULYSSES"], ["ready", "ready"])
    assert "process ended" in books.states()["titles"].error


def test_after_kill_9_the_status_does_not_stay_running(library, halfway):
    books = library()
    halfway(books).kill()
    wait_for(lambda: books.statuses() == ["error", "ready"], 10)


@pytest.mark.parametrize("db_url", ["postgresql"], indirect=True)
def test_a_save_during_a_rebuild_reaches_the_new_index(library, halfway):
    books = library()
    process = halfway(books)
    books.retitle(2, "dune")
    (books.root / "pause").unlink()
    assert process.wait(60) == 0
    assert (books.index(), books.index("initials")) == (["EMMA", "DUNE"], ["E", "D"])


def test_a_failed_rebuild_keeps_the_old_index_and_skips_its_dependents(library):
    books = library()
    (books.root / "titles.broken").touch()
    assert books.run("reindex") == [("titles", "error"), ("initials", "skipped")]
    assert books.app.bootstrap.run(Indexer) == 1
    assert books.index() == ["EMMA", "ULYSSES"]


def test_a_rebuild_takes_in_dependents_and_only_stale_dependencies(library):
    books = library()
    both = [("titles", "success"), ("initials", "success")]
    assert books.run("reindex", ["titles"]) == both
    assert books.run("reindex", ["initials"]) == both[1:]
    with books.using(Indexers) as indexers:
        indexers.invalidate("titles")
    assert books.run("reindex", ["initials"]) == both


def test_a_rebuild_reports_its_progress(library):
    seen = []
    library().run("reindex", ["initials"], None, lambda *step: seen.append(step))
    assert seen == [("initials", 1, 2), ("initials", 2, 2)]


@pytest.mark.parametrize("db_url", ["sqlite"], indirect=True)
def test_the_commands_show_and_update_indexes(library):
    books = library(ON_SCHEDULE)
    done = forecourt(books.root, "indexer", "reindex", "titles", "--id", "2")
    assert (done.returncode, books.calls(), books.calls("initials")) == (0, ["[2]"], ["[2]"])
    refused = forecourt(books.root, "indexer", "reindex", "titles", "--id", "two")
    assert "are whole numbers" in refused.stderr
    assert "Did you mean `titles`?" in forecourt(books.root, "indexer", "reindex", "title").stderr
    books.retitle(1, "dune")
    line = forecourt(books.root, "indexer", "status").stdout.splitlines()[0]
    assert (line.split()[:2], line[-9:]) == (["titles", "behind"], "1 waiting")
    assert "Updated 1 record." in forecourt(books.root, "indexer", "update").stdout
