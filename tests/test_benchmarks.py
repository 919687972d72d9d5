"""Forecourt's side of each benchmark still runs and answers rightly. Nothing here is timed."""

from fractions import Fraction

import pytest

from benchmarks import report
from benchmarks.cases import CASES, PLAIN
from benchmarks.exchange import WrongAnswer, ask
from benchmarks.ours import stock
from benchmarks.rows import Row
from benchmarks.work import pages, plain
from support.server import CHECKOUT


@pytest.mark.parametrize("name", [name for name in CASES if name != "sites"])
def test_our_side_of_a_case_answers_rightly(name, tmp_path):
    CASES[name].rehearse(tmp_path / name)


def test_pages_of_many_sites_answer_rightly(tmp_path):
    content = pages.Content(pages=1000, domains=20)
    with stock.large(tmp_path, content=content) as application:
        for number in range(20):
            ask("Forecourt", application, content.call(number))


@pytest.mark.parametrize("change", [{"target": "/missing"}, {"is_right": lambda answer: False}])
def test_a_wrong_answer_stops_the_run(change, tmp_path):
    entrant = type(PLAIN)("Ours", PLAIN.factory, lambda n: plain.call(n)._replace(**change))
    with entrant.started(tmp_path / "app") as runner, pytest.raises(WrongAnswer, match="Ours"):
        runner.turn(1)


def test_a_run_replaces_the_manuals_figures_and_says_what_is_missed(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "version", lambda name: "1")
    before = (CHECKOUT / "docs/benchmarks.md").read_text()
    page = tmp_path / "benchmarks.md"
    page.write_text(before)
    slow = Row("slow", 3e-6, "peer", 1e-6, limit=Fraction(2))
    report.rewrite(page, [slow, Row("served", 500, "peer", 1000, "req/s")])
    after = page.read_text()
    assert "| slow | 3.0 µs | peer | 1.0 µs | 3.00 | 2 | missed |" in after
    assert "| served | 500 req/s | peer | 1,000 req/s | 2.00 |" in after
    assert "| met |" not in after
    assert after.endswith(before.partition("<!-- /figures -->")[2])
