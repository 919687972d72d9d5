"""What is done on one node holds on the other."""

import json
import subprocess

from support.processes import wait_for
from support.visitors import PASSWORD

PNG = b"\x89PNG\r\n\x1a\n"


def test_a_login_and_a_logout_on_one_node_hold_on_the_other(cluster):
    here = cluster[0].visitor().log_in()
    there, copy = cluster[1].visitor(here.cookies), cluster[0].visitor(dict(here.cookies))
    assert cluster[1].visitor().request("/admin").status in (302, 303)
    assert there.request("/admin").status == 200
    assert there.submit("/admin/logout", {}).status == 303
    assert copy.request("/admin").status in (302, 303)


def test_the_next_answer_of_the_other_node_is_fresh_after_each_publication(cluster):
    visitors, hits = [node.visitor() for node in cluster], 0
    for edition in range(10):
        writer, reader = visitors[edition % 2], visitors[1 - edition % 2]
        assert writer.publish("news", f"edition {edition}").status == 200
        assert f"edition {edition}" in reader.request("/news").text
        shared = writer.request("/news")
        assert f"edition {edition}" in shared.text
        hits += "hit" in shared.headers["Cache-Status"]
    # Each of the four workers may still drop the cache once, for an earlier test's outage.
    assert hits >= 6, "A page that one node has rendered is a hit on the other."


def test_an_upload_is_served_by_both_nodes_and_after_its_deletion_by_neither(cluster):
    editor, url = cluster[0].visitor().log_in(), "/media/shared.png"
    sent = editor.submit("/admin/media/file/upload", {"files": ("shared.png", PNG + b"old")})
    assert sent.status == 303
    assert [node.visitor().request(url).body for node in cluster] == [PNG + b"old"] * 2
    assert (cluster[1].root / "pub/media/shared.png").exists()

    editor.submit("/admin/media/file/edit?path=shared.png", {"file": ("x.png", PNG + b"newer")})
    assert [node.visitor().request(url).body for node in cluster] == [PNG + b"newer"] * 2

    editor.submit("/admin/media/file/delete", {"ids": "shared.png"})
    for spelling in ("/media//shared.png", "/media/x/../shared.png", url):
        assert [node.visitor().request(spelling).status for node in cluster] == [404, 404]


def test_cron_lines_on_both_nodes_run_each_job_once(cluster):
    ticks = []
    for node in cluster * 2:
        line = (node.root / "deploy/crontab").read_text().splitlines()[-1]
        *schedule, _user, command = line.split(maxsplit=6)
        assert schedule == ["*"] * 5
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        ticks.append(subprocess.Popen(["/bin/sh", "-c", command], cwd="/", **output))
    # cron mails whatever a command prints.
    assert [(tick.communicate(timeout=180)[0], tick.returncode) for tick in ticks] == [(b"", 0)] * 4
    found = json.loads(cluster[1].visitor().request("/probe/index/runs").body)
    minutes = [minute for minute, status in found["runs"] if status == "success"]
    assert 1 <= found["executed"] == len(minutes) == len(set(minutes))


def test_wrong_passwords_on_both_nodes_count_towards_one_limit(cluster):
    fields = {"username": "nobody", "password": PASSWORD}
    statuses = [node.visitor().submit("/admin/login", fields).status for node in cluster * 3]
    assert [status == 429 for status in statuses] == [False] * 5 + [True]


def test_maintenance_that_is_switched_on_one_node_reaches_the_other(cluster):
    def answers(status):
        return all(node.visitor().request("/about").status == status for node in cluster * 10)

    cluster[0].command("maintenance", "on")
    try:
        wait_for(lambda: answers(503), 30)
        assert cluster[1].visitor().request("/_health/ready").status == 200
    finally:
        cluster[1].command("maintenance", "off")
        wait_for(lambda: answers(200), 30)
