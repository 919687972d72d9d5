import contextlib

import pytest
from werkzeug.datastructures import FileStorage

from forecourt import Json
from forecourt_media import MediaFiles
from support.postgres import db_url  # noqa: F401


class Node:
    """One machine: its own var/ and pub/."""

    def __init__(self, app):
        self.app, self.root, self.client = app, app.root, app.client
        self.copies = app.root / "pub/media"

    @contextlib.contextmanager
    def files(self):
        objects = self.app.bootstrap.object_manager()
        with objects.scope():
            yield objects.get(MediaFiles)

    def save(self, path, data):
        with self.files() as files:
            return files.save(path, data, replace=True)

    def delete(self, path):
        with self.files() as files:
            return files.delete(path)


def upload(files: MediaFiles, picture: FileStorage):
    return Json(files.upload(picture, "shop").url)


@pytest.fixture
def node(forecourt_app, db_url):  # noqa: F811
    def make(files=None, **media):
        app = forecourt_app(
            files=files,
            modules=["forecourt_media", "forecourt_cron"],
            config={"db": {"url": db_url}, "media": media},
            configure=lambda setup: setup.route("/upload", upload, methods=["POST"]),
        )
        return Node(app.install())

    return make


@pytest.fixture(params=["database", "files"])
def storage(request, tmp_path):
    return {"storage": request.param, "dir": str(tmp_path / "originals")}
