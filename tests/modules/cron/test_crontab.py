import pytest

from forecourt_cron import Cron, Job


@pytest.mark.parametrize(
    ("job", "config", "expected"),
    [
        ("Count 61 * * * *", "", "'61 * * * *' is not a schedule: bad minute."),
        ("Count * * * * * *", "", "it does not have five fields"),
        ("Count 0 0 30 2 *", "", "bad day-of-month"),
        ("Count @daily; timeout = -1", "", "`timeout` cannot be -1"),
        ("Count @daily; timout = 1", "", "Did you mean `timeout`?"),
        ("Cuont", "", "Count"),
        ("SetClock", "", "has no method `execute`"),
        ("NeedsRequest", "", "request: forecourt:Request"),
        ("Count", '[cron]\ntimezone = "Europe/Berln"', "Did you mean `Europe/Berlin`?"),
        ("Count", '[cron]\ntimezone = ""', "There is no time zone ''."),
        ("Count", "[cron]\nhistory_runs = 0", "from 1 to"),
    ],
)
def test_a_mistake_stops_start_up_and_is_named(report, cron_files, job, config, expected):
    assert expected in report(files=cron_files({"a": job}, config=config))


@pytest.mark.parametrize(
    ("method", "expected"),
    [("execute(self): yield", "would run nothing"), ("execute(self, carts): pass", "'carts'")],
)
def test_a_job_that_cannot_run_stops_start_up(report, cron_files, method, expected):
    files = cron_files({}, crontab='[jobs.a]\nclass = "acme.odd:Odd"\nschedule = "@daily"')
    assert expected in report(files=files | {"modules/acme/odd.py": f"class Odd:\n def {method}"})


def test_a_job_needs_a_schedule(report, cron_files):
    files = cron_files({}, crontab='[jobs.a]\nclass = "acme.jobs:Count"')
    assert "The job `a` has no schedule." in report(files=files)


def test_the_project_changes_and_disables_a_modules_jobs(site_on):
    own = '[jobs]\na = { schedule = "@weekly", timeout = 0 }\nb = { disabled = true }'
    shop = site_on(files={"etc/crontab.toml": own}, a="Count", b="Count", c="Count")
    assert shop.ask(lambda scheduler: list(scheduler.jobs.values())) == [
        Job("a", "@weekly", "default", 0),
        Job("c", "* * * * *", "default", 3600),
    ]


def test_a_tick_in_a_project_without_the_module_names_the_fix(forecourt_app, capsys):
    assert forecourt_app(files={}).bootstrap.run(Cron) == 1
    assert "`forecourt_cron = true`" in capsys.readouterr().err
