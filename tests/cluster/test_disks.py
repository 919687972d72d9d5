"""A disk that takes no more costs the cache and the log file, and not the page."""

import contextlib
import os
import re
import resource

from support.nodes import program
from support.processes import wait_for

PAGES = ("/", "/about", "/about?new", "/catalog/product/view/sku/A1", "/rest/V1/products")


@contextlib.contextmanager
def full_disk(pid):
    """Make every write to a file fail, in one process."""
    before = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        yield
    finally:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, before)


@contextlib.contextmanager
def read_only(*folders):
    modes = {}
    for folder in folders:
        folder.mkdir(exist_ok=True)
        modes |= {path: path.stat().st_mode for path in (folder, *folder.rglob("*"))}
    for path, mode in modes.items():
        path.chmod(mode & 0o555)
    try:
        yield
    finally:
        for path, mode in modes.items():
            path.chmod(mode)


def bound_by_permissions():
    drop = ["--bounding-set", "-dac_override", "--inh-caps", "-dac_override"]
    return [program("setpriv"), *drop] if os.geteuid() == 0 else []


def serves_without_writing(node):
    visitor = node.direct()
    for path in (*PAGES, "/media/catalog/a1.webp"):
        assert visitor.request(path).status == 200, path
    assert "hit" not in visitor.request("/about?new").headers.get("Cache-Status", "")
    assert visitor.request("/nowhere").status == 404
    failed = visitor.request("/probe/index/fail")
    report = re.search(r"\b[0-9a-f]{12}\b", failed.text)[0]
    wait_for(lambda: report in node.log)
    assert (failed.status, log_file(node)) == (500, "")
    assert "StoreUnavailable" not in node.log, "The report is about the page's own failure."


def recovers(node):
    visitor = node.direct()
    wait_for(lambda: "hit" in visitor.request("/about?new").headers.get("Cache-Status", ""), 30)
    visitor.request("/probe/index/fail")
    assert "failed on purpose" in log_file(node)
    assert visitor.publish("note", "written").status == 200


def log_file(node):
    return "".join(file.read_text() for file in node.root.glob("var/log/exception.log"))


def test_a_full_disk_costs_the_cache_and_the_log_file(lone):
    lone.start(workers=1)
    visitor, (worker,) = lone.direct(), lone.workers()
    assert visitor.publish("price", "ten").status == 200
    assert "ten" in visitor.request("/price").text
    with full_disk(worker):
        serves_without_writing(lone)
        status = visitor.publish("price", "twelve").status
        assert status == (503 if (lone.root / "var/forecourt.sqlite").exists() else 200)
        stored = "<p>twelve" if status == 200 else "<p>ten"
        assert stored in visitor.request("/price").text
        upload = {"file": ("large.png", bytes(2_000_000))}
        assert visitor.submit("/probe/index/body", upload).status == 503
    recovers(lone)
    assert stored in visitor.request("/price").text


def test_a_read_only_var_costs_the_cache_and_the_log_file(lone):
    env = {}
    if (database := lone.root / "var/forecourt.sqlite").exists():
        # SQLite writes beside its file even to read it, so that is the one thing to keep elsewhere.
        env["FORECOURT__DB__URL"] = f"sqlite:///{database.rename(lone.folder / database.name)}"
    with read_only(lone.root / "var", lone.root / "pub"):
        lone.start(workers=1, under=bound_by_permissions(), env=env)
        serves_without_writing(lone)
    recovers(lone)
