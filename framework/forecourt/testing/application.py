"""An application under test, and a client that checks each answer against the WSGI standard."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar
from wsgiref.validate import validator

import werkzeug.test

from forecourt.app.bootstrap import Bootstrap
from forecourt.app.http import Http
from forecourt.app.setup import Setup
from forecourt.config.declarations import EVERY_AREA
from forecourt.di.areas import DEFAULT_AREA

T = TypeVar("T")


class Client(werkzeug.test.Client):
    """werkzeug's test client. It reads and closes each body, as a server would."""

    def open(self, *args: Any, buffered: bool = True, **kwargs: Any) -> werkzeug.test.TestResponse:
        return super().open(*args, buffered=buffered, **kwargs)


class TestApplication:
    """An application that starts on first use, so that a test can change its wiring first."""

    __test__ = False

    def __init__(
        self,
        root: Path,
        config: Mapping[str, Any] | None = None,
        configure: Callable[[Setup], object] | None = None,
    ) -> None:
        self.root = root
        self._config = config
        self._callbacks = [configure] if configure else []
        self._bootstrap: Bootstrap | None = None
        self._wsgi: Any = None
        self._client: Client | None = None

    def replace(self, cls: Any, replacement: Any, *, area: str = EVERY_AREA) -> None:
        """Use a class, its reference or a ready-made object for `cls`, in one area or in all."""
        if self._bootstrap is not None:
            raise RuntimeError("The application has started. Call `replace` before using it.")
        declare = Setup.preference if isinstance(replacement, (type, str)) else Setup.instance
        self._callbacks.append(lambda setup: declare(setup, cls, replacement, area=area))

    @property
    def bootstrap(self) -> Bootstrap:
        """The Bootstrap. Raises a ConfigurationError if the application cannot start."""
        if self._bootstrap is None:
            self._bootstrap = Bootstrap.create(self.root, self._config, self._configure)
        return self._bootstrap

    @property
    def wsgi(self) -> Any:
        """The WSGI callable of `Http`."""
        if self._wsgi is None:
            self._wsgi = self.bootstrap.create_application(Http)
        return self._wsgi

    @property
    def client(self) -> Client:
        """A client that keeps its cookies."""
        if self._client is None:
            self._client = self.new_client()
        return self._client

    def new_client(self) -> Client:
        """Return another visitor."""
        return Client(_validated(self.wsgi))

    def get(self, cls: Callable[..., T], area: str = DEFAULT_AREA) -> T:
        """Return an area's shared object."""
        return self.bootstrap.object_manager(area).get(cls)

    def install(self) -> TestApplication:
        """Run the steps of `forecourt setup`, such as migrations."""
        self.bootstrap.install()
        return self

    def close(self) -> None:
        """Run the clean-ups of shared objects."""
        if self._bootstrap is not None:
            self._bootstrap.close()

    def _configure(self, setup: Setup) -> None:
        for callback in self._callbacks:
            setup._catalog.adopt(callback)
            callback(setup)


def write_files(root: Path, files: Mapping[str, str | bytes]) -> Path:
    """Write files under `root`, with their text dedented, and return `root`."""
    for name, content in files.items():
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(textwrap.dedent(content).encode() if isinstance(content, str) else content)
    return root


def _validated(application: Any) -> Any:
    def checked(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        # The validator's own input stream lacks methods that every real server's has.
        stream = environ["wsgi.input"]

        def restore(inner: dict[str, Any], start: Any) -> Any:
            inner["wsgi.input"] = stream
            return application(inner, start)

        environ.setdefault("REMOTE_ADDR", "127.0.0.1")
        return validator(restore)(environ, start_response)

    return checked
