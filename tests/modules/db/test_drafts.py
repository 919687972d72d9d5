import pytest
from sqlalchemy import Engine

from forecourt.testing import write_files
from forecourt_db import MigrationError, Migrations
from support.server import forecourt

REVIEWS = """
import enum
from datetime import datetime
from sqlalchemy import ForeignKey, false, func
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column
from forecourt_db import new_registry
from notes.models import Note

class Base(DeclarativeBase):
    registry = new_registry()

class Verdict(enum.Enum):
    good = 1
    bad = 2

class Review(Base):
    __tablename__ = "review"
    id: Mapped[int] = mapped_column(primary_key=True)
    note_id: Mapped[int] = mapped_column(ForeignKey(Note.id), index=True)
    at: Mapped[datetime] = mapped_column(server_default=func.now())
    hidden: Mapped[bool] = mapped_column(server_default=false())
"""


def test_drafts_from_either_database_run_on_both(forecourt_app, files, db_url, postgres_url):
    files["modules/reviews/__init__.py"] = ""
    files["modules/reviews/etc/module.toml"] = 'depends = ["notes"]'

    def started(url):
        return forecourt_app(files=files, config={"db": {"url": url}}).install()

    for models in (
        REVIEWS,
        REVIEWS + "    verdict: Mapped[Verdict | None] = mapped_column(unique=True)",
    ):
        files["modules/reviews/models.py"] = models
        migrations = started(db_url).get(Migrations)
        assert migrations.differences()
        file = migrations.draft("reviews", 'Add "reviews" \\ verdicts')
        files[f"modules/reviews/migrations/{file.name}"] = file.read_text()
    assert file.name == "0002_add_reviews_verdicts.py"
    for url in (postgres_url, ""):
        app = started(url)
        migrations = app.get(Migrations)
        assert (migrations.differences(), migrations.draft("reviews", "Nothing")) == ([], None)
        with app.get(Engine).begin() as connection:
            connection.exec_driver_sql("INSERT INTO note (text) VALUES ('a')")
            connection.exec_driver_sql("INSERT INTO review (note_id) VALUES (1)")
            assert not connection.exec_driver_sql("SELECT hidden FROM review").scalar()


def test_a_developer_changes_a_model_and_drafts_its_migration(tmp_path, files):
    def run(*arguments):
        done = forecourt(tmp_path, *arguments)
        return done.returncode, done.stdout + done.stderr

    files["modules/notes/models.py"] += "    colour: Mapped[str | None]\n"
    write_files(tmp_path, files)
    assert "Run `forecourt setup` first" in run("db", "draft", "notes")[1]
    run("setup")
    status, output = run("db", "status")
    assert (status, output.splitlines()[1]) == (1, "notes: add column tag.colour")
    assert "0002_colour_tags.py" in run("db", "draft", "notes", "-m", "Colour tags")[1]
    run("setup")
    assert run("db", "status")[0] == 0


def test_a_draft_needs_an_enabled_module_and_models_unless_it_is_empty(start, files):
    files |= {"modules/bare/__init__.py": "", "modules/bare/etc/module.toml": ""}
    migrations = start().app.get(Migrations)
    with pytest.raises(MigrationError, match="Did you mean `notes`"):
        migrations.draft("note", "Change")
    with pytest.raises(MigrationError, match="bare has no models"):
        migrations.draft("bare", "Change")
    assert 'revision = "0001"' in migrations.draft("bare", "Change", empty=True).read_text()
