"""Checks the `[media]` settings at start-up."""

from __future__ import annotations

import re

from forecourt import Startup, suggest
from forecourt_media.files import MediaFiles
from forecourt_media.originals import STORAGES

_TYPE = re.compile(r"[a-z0-9.+-]+/[a-z0-9.+-]+")
_ACTIVE_TYPE = re.compile(r".*(html|[/+]xml|xslt?|script|wasm|flash|css|php)|multipart/.*")
# A web server goes by the extension, whatever type is configured here.
_ACTIVE_EXTENSION = re.compile(
    r"[spxm]?html?|xht|mht|svgz?|xml|xslt?|rss|atom|[mc]?js|wasm|swf|css|php\d?|phar|py|pl|cgi"
)


class CheckMedia:
    def run(self, startup: Startup) -> None:
        startup.require(MediaFiles)
        if startup.area.name != "global":
            return
        config, error = startup.config, startup.problems.error
        if (storage := config["media.storage"]) not in STORAGES:
            fix = suggest(str(storage), STORAGES, f"Use one of: {', '.join(STORAGES)}.")
            error(config.origin("media.storage"), f"There is no storage {storage!r}.", fix)
        startup.check_range("media.max_size", 1)
        startup.check_range("media.max_age", 0)
        for extension, kind in config["media.types"].items():
            origin = config.origin(f"media.types.{extension}")
            if kind == "":
                continue
            if not re.fullmatch("[a-z0-9]+", extension) or not _TYPE.fullmatch(str(kind)):
                fix = 'Write it in lower case and with no dot, as csv = "text/csv"; "" refuses it.'
                error(origin, f"{extension} = {kind!r} is not an extension with its type.", fix)
            elif _ACTIVE_EXTENSION.fullmatch(extension) or _ACTIVE_TYPE.fullmatch(kind):
                cause = f"A .{extension} file of type {kind} could run as code of this site."
                error(origin, cause, "Remove it. Put files that you trust in a web/ folder.")
