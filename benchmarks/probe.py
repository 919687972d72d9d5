"""Runs in a new process: starts one application, asks it once, and prints what that took."""

import json
import pkgutil
import sys
import time
from pathlib import Path
from typing import Any

from benchmarks.exchange import Call, serve


def main(factory: str, folder: str, target: str) -> None:
    opened: list[str] = []

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and str(arguments[0]).endswith(".toml"):
            opened.append(str(arguments[0]))

    start = pkgutil.resolve_name(f"benchmarks.{factory}")
    if factory.endswith(":project"):
        sys.addaudithook(note)
    imported = time.process_time()
    with start(Path(folder)) as application:
        (answer,) = serve(application, [Call(target, bool).environ()])
        seconds = time.process_time()
        # Unlike ru_maxrss, this does not start at the parent's size.
        peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    found = {
        "seconds": seconds,
        "after_import": seconds - imported,
        "mebibytes": int(peak) / 1024,
        "read_twice": len(opened) - len(set(opened)),
        "answer": (answer.status, answer.headers, answer.body.decode()),
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
