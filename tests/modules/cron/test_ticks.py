from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import text
from sqlalchemy.orm import Session

from forecourt import Maintenance
from forecourt_cron import Cron
from forecourt_db import Migrations

BERLIN = '[cron]\ntimezone = "Europe/Berlin"'


def test_a_tick_runs_what_is_due_this_minute_once_in_the_crontab_area(site):
    shop = site(due="Count */5 * * * *", not_due="Exit 59 11 * * *")
    assert [shop.tick(time) for time in ("12:00:01", "12:00:59", "12:01:00")] == [0, 0, 0]
    [run] = shop.history()
    assert (run.job, run.status, run.message) == ("due", "success", "Counted in crontab.")
    assert run.scheduled_at == datetime(2030, 1, 7, 12, tzinfo=UTC)
    shop.tick("12:05:00")
    assert shop.ran() == ["Count", "Count"]


def test_a_job_that_fails_is_rolled_back_and_does_not_stop_the_others(site):
    shop = site(a="Fail", b="Exit", c="Write")
    assert shop.tick() == 1
    assert shop.statuses() == ["error", "error", "success"]
    assert shop.ask(lambda s: s.scalars(text("SELECT * FROM note")).all(), Session) == ["Write"]
    message, _, report = shop.history("a")[0].message.partition(" (report ")
    assert message == "ValueError: no [bold]stock\\x00 left"
    assert report.strip(")") in (shop.root / "var/log/exception.log").read_text()


def test_a_job_is_stopped_at_its_time_out_though_it_catches_exceptions(site):
    shop = site(crontab="[groups.default]\ntimeout = 1", a="Slow", b="Count")
    assert shop.tick() == 1
    assert shop.statuses() == ["error", "success"]
    assert "time-out of 1 s" in shop.history("a")[0].message


def test_after_a_gap_only_the_latest_run_is_made_up_and_only_if_it_is_recent(site):
    shop = site(often="Count */5 * * * *", daily="Exit 0 13 * * *")
    shop.tick("12:00:00")
    assert shop.tick("15:02:00") == 0
    assert [(f"{run.scheduled_at:%R}", run.status) for run in shop.history("often")] == [
        ("12:00", "success"),
        ("12:05", "missed"),
        ("15:00", "success"),
    ]
    assert shop.statuses("daily") == ["missed"]


def test_a_machine_whose_clock_lags_repeats_nothing(site):
    shop = site(a="Count")
    for time in ("12:01:00", "12:00:30", "12:01:10"):
        shop.tick(time)
    assert shop.ran() == ["Count"]


def test_a_clock_that_was_once_far_ahead_does_not_stop_a_job(site):
    shop = site(a="Count")
    shop.tick(datetime(2040, 1, 1, tzinfo=UTC))
    shop.tick("12:00:00")
    assert shop.ran() == ["Count", "Count"]


def test_a_simulated_week_of_ticks_leaves_the_history_bounded(site):
    config = "[cron]\nhistory_runs = 20\nhistory_days = 3"
    shop = site(config=config, minutely="Count", daily="Exit @daily")
    start = datetime(2030, 1, 7, 1, tzinfo=UTC)
    for hours in range(7 * 24):
        shop.tick(start + timedelta(hours=hours))
    assert Counter(shop.ran()) == {"Count": 168, "Exit": 7}
    assert Counter((run.job, run.status) for run in shop.history()) == {
        ("minutely", "success"): 21,
        ("minutely", "missed"): 20,
        ("daily", "error"): 4,
    }


@pytest.mark.parametrize(("day", "due"), [("2030-03-31", "01:00"), ("2030-10-27", "00:30")])
def test_a_daily_job_at_half_past_two_runs_once_when_the_clocks_change(site, day, due):
    shop = site(config=BERLIN, nightly="Count 30 2 * * *", hourly="Write 0 * * * *")
    midnight = datetime.fromisoformat(f"{day}T00:00Z")
    for half_hours in range(-1, 6):
        for minutes in (-1, 0, 1):
            shop.tick(midnight + timedelta(minutes=30 * half_hours + minutes))
    assert [(f"{r.scheduled_at:%R}", r.status) for r in shop.history("nightly")] == [
        (due, "success")
    ]
    assert shop.statuses("hourly") == ["success"] * 3


def test_a_tick_of_one_group_leaves_the_others_to_their_own(site, capsys):
    shop = site(a='Count * * * * *; group = "mail"', b="Write")
    shop.tick(group="mail")
    assert [run.job for run in shop.history()] == ["a"]
    shop.tick(group="default")
    assert [run.job for run in shop.history()] == ["a", "b"]
    assert shop.tick(group="mial") == 2
    assert "Did you mean `mail`?" in capsys.readouterr().err


def test_a_queued_job_runs_once_at_the_next_tick(site):
    shop = site(a="Count @yearly")
    for _ in range(2):
        shop.ask(lambda scheduler: scheduler.queue("a"))
    assert shop.statuses() == ["pending"]
    shop.tick("12:01:00")
    assert shop.statuses() == ["success"]


def test_every_tick_dispatches_default(site_on):
    seen = []
    shop = site_on(configure=lambda s: s.observe("default", lambda event: seen.append(event.name)))
    assert (shop.tick(), shop.tick(), seen) == (0, 0, ["default", "default"])


def test_maintenance_and_a_missing_setup_stop_a_tick(site_on, forecourt_app, cron_files):
    shop = site_on(a="Count")
    shop.app.get(Maintenance).turn_on()
    assert (shop.tick(), shop.ran()) == (75, [])
    assert forecourt_app(files=cron_files({"a": "Count"})).bootstrap.run(Cron) == 75


def test_a_job_renders_a_translated_template_with_absolute_links(site):
    files = {
        "etc/crontab.toml": '[jobs.mail]\nclass = "acme.mail:Mail"\nschedule = "* * * * *"',
        "modules/acme/view/frontend/templates/mail.html": '{{ _("Your cart") }} {{ url("/cart") }}',
        "modules/acme/i18n/de.po": 'msgid "Your cart"\nmsgstr "Ihr Körbchen"\n',
        "modules/acme/mail.py": """
            from dataclasses import dataclass
            from forecourt import ObjectManager, Templates

            @dataclass
            class Mail:
                templates: Templates
                objects: ObjectManager
                def execute(self):
                    with self.objects.scope(locale="en"):
                        english = self.objects.get(Templates).render("acme::mail.html", {})
                    return self.templates.render("acme::mail.html", {}) + " | " + english
        """,
    }
    config = '[http]\nbase_url = "https://shop.test/eu"\n[i18n]\nlocale = "de"'
    shop = site(config=config, files=files)
    assert shop.tick() == 0
    link = "https://shop.test/eu/cart"
    assert shop.history()[0].message == f"Ihr Körbchen {link} | Your cart {link}"


def test_models_and_migrations_agree(site):
    differences = site().app.get(Migrations).differences()
    assert [line for line in differences if "note" not in line] == []
