"""The Bootstrap: starts an application from a project's folder, and launches it."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from forecourt.app.assembly import assemble
from forecourt.app.gate import Gate, NotInstalled, UnderMaintenance
from forecourt.app.guard import Guard
from forecourt.app.setup import Setup
from forecourt.config.declarations import GLOBAL
from forecourt.config.merge import spell
from forecourt.config.problems import ConfigurationError, Origin, Problem, suggest
from forecourt.di.areas import Area
from forecourt.di.manager import ObjectManager, raise_all
from forecourt.http.errors import ErrorReports

if TYPE_CHECKING:
    from _typeshed.wsgi import WSGIApplication

TRY_LATER = 75
"""The exit status of an application that a check has stopped: EX_TEMPFAIL of sysexits.h."""


class Bootstrap:
    """One started application. Two of them in a process share nothing.

    An application is an injected class with `launch`. It may also have `catch_exception`, `area`
    (global by default), `stops_for_maintenance` (False) and `needs_install` (True).
    """

    def __init__(
        self, root: Path, config: Mapping[str, Any], configure: Callable[[Setup], object] | None
    ) -> None:
        self._assembly = assemble(root, config, configure, {Bootstrap: self})
        declarations = self._assembly.declarations
        declarations.problems.raise_errors()
        self.project = declarations.project
        self.config = declarations.project.config
        self.areas: Mapping[str, Area] = MappingProxyType(self._assembly.areas)
        self.warnings: tuple[Problem, ...] = tuple(declarations.problems)

    @classmethod
    def create(
        cls,
        root: str | os.PathLike[str],
        config: Mapping[str, Any] | None = None,
        configure: Callable[[Setup], object] | None = None,
    ) -> Bootstrap:
        """Read and check the project at `root`. Raises a ConfigurationError with every problem.

        `config` overrides the files, and `configure` declares in Python whatever they can.
        """
        folder = Path(root).resolve()
        if not folder.is_dir():
            cause, fix = "The project's root is not a folder.", "Pass the folder that holds etc/."
            raise ConfigurationError([Problem("error", Origin(str(folder)), cause, fix)])
        return cls(folder, config or {}, configure)

    def object_manager(self, area: str = GLOBAL) -> ObjectManager:
        """Return an area's object manager. The global one has only the global wiring."""
        if area not in self.areas:
            fix = suggest(area, self.areas, f"The areas are: {', '.join(self.areas)}.")
            raise LookupError(f"There is no area `{area}`. {fix}")
        return self._assembly.managers[area]

    def create_application(self, cls: Callable[..., object]) -> WSGIApplication:
        """Return a WSGI callable for a class with `launch(environ, start_response)`.

        Its `catch_exception(error)` returns a Response, or None to leave the error to us.
        """
        application = self.object_manager(getattr(cls, "area", GLOBAL)).get(cls)
        return self.object_manager().get(Guard).outermost(application)

    def run(self, cls: Callable[..., Any], /, **arguments: Any) -> int:
        """Launch an application in a scope, and return its exit status.

        `arguments` go to its constructor. `launch()` returns the status, or None for 0. Its
        `catch_exception(error)` returns the status, or None to leave the error to us.
        """
        shared, area = self.object_manager(), getattr(cls, "area", GLOBAL)
        if area not in self.areas and (module := shared._graph.catalog.disabled_module(cls)):
            cause = f"{spell(cls)} belongs to the module {module}, which is not enabled."
            print(f"{cause} Set `{module} = true` under [modules].", file=sys.stderr)
            return 1
        objects = self.object_manager(area)
        application = None
        try:
            shared.get(Gate).check(cls, None)
            with objects.scope():
                application = objects.create(cls, **arguments)
                return int(application.launch() or 0)
        except UnderMaintenance:
            print(f"{spell(cls)} does not run during maintenance.", file=sys.stderr)
            return TRY_LATER
        except NotInstalled:
            return TRY_LATER
        except Exception as error:
            return self._failed(cls, application, error)

    def install(self, say: Callable[[str], object] | None = None) -> None:
        """Run `[lists.setup_steps]`, such as migrations, as `forecourt setup` does.

        `say` is given the text that a step returns, once that step has committed.
        """
        objects = self.object_manager()
        for entry in objects._graph.wiring.lists.get("setup_steps", ()):
            with objects.scope():
                text = objects.get(entry.target).execute()
            if say and text and isinstance(text, str):
                say(text)

    def close(self) -> None:
        """Run the clean-ups of shared objects. The Bootstrap cannot be used afterwards."""
        managers = reversed(list(self._assembly.managers.values()))
        raise_all([error for manager in managers for error in manager._builder.lasting.close()])

    def _failed(self, cls: object, application: Any, error: Exception) -> int:
        reports = self.object_manager().get(ErrorReports)
        try:
            status = getattr(application, "catch_exception", lambda _: None)(error)
        except Exception as second:
            status, error = None, second
        if status is not None and status is not False:
            return int(status)
        if isinstance(error, ConfigurationError):
            print(error, file=sys.stderr)
        else:
            reports.report(error, f"while running {spell(cls)}")
        return 1
