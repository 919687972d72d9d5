"""Reads crontab.toml and the `[cron]` settings at start-up."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, tzinfo
from types import MappingProxyType
from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

from msgspec import Meta

from forecourt import Entry, EntryFormat, Format, Lazy, Merged, Startup, suggest
from forecourt_cron.schedule import Schedule

AREA = "crontab"
DEFAULT_GROUP = "default"
_YEAR = 365 * 24 * 3600
_RANGES = {
    "cron.timeout": (0, _YEAR),
    "cron.max_delay": (60, 24 * 3600),
    "cron.history_runs": (1, 100_000),
    "cron.history_days": (1, 36_500),
}

Seconds = Annotated[int, Meta(ge=0, le=_YEAR, description="Seconds that a run may take; 0: any.")]


class JobFormat(EntryFormat):
    schedule: Annotated[str, Meta(description='A cron expression, such as "*/5 * * * *".')] = ""
    group: Annotated[str, Meta(min_length=1)] = DEFAULT_GROUP
    timeout: Seconds = 0


class GroupFormat(Format):
    timeout: Seconds = 0


class CrontabFile(Format):
    """etc/crontab.toml"""

    jobs: dict[str, JobFormat] = {}
    groups: dict[str, GroupFormat] = {}


@dataclass(frozen=True)
class Job:
    """A declared job. `timeout` is in seconds, and 0 for none."""

    name: str
    schedule: str
    group: str
    timeout: int


@dataclass(frozen=True)
class Crontab:
    """The jobs in their order, and for each its parsed schedule and the way to its object."""

    zone: tzinfo
    jobs: Mapping[str, Job]
    schedules: Mapping[str, Schedule]
    objects: Mapping[str, Lazy[Any]]

    @property
    def groups(self) -> list[str]:
        return sorted({DEFAULT_GROUP, *(job.group for job in self.jobs.values())})

    def job(self, name: str) -> Job:
        if name not in self.jobs:
            fix = suggest(name, self.jobs, "`forecourt cron list` shows the jobs.")
            raise LookupError(f"There is no job `{name}`. {fix}")
        return self.jobs[name]

    def in_group(self, group: str | None) -> list[Job]:
        if group is not None and group not in self.groups:
            fix = suggest(group, self.groups, f"The groups are: {', '.join(self.groups)}.")
            raise LookupError(f"No job is in the group `{group}`. {fix}")
        return [job for job in self.jobs.values() if group in (None, job.group)]


class ReadCrontab:
    """The start-up step that provides the crontab area's `Crontab`."""

    def run(self, startup: Startup) -> None:
        if startup.area.name != AREA:
            return
        for key, bounds in _RANGES.items():
            startup.check_range(key, *bounds)
        zone = _zone(startup)
        merged = startup.merged("crontab.toml", CrontabFile)
        jobs, schedules, objects = {}, {}, {}
        for entry in startup.entries(merged["jobs"]):
            objects[entry.name] = startup.require(entry.target, entry.origin, method="execute")
            _check_execute(startup, entry)
            if schedule := _schedule(startup, entry, zone):
                schedules[entry.name] = schedule
                jobs[entry.name] = _job(entry, merged["groups"], startup.config["cron.timeout"])
        crontab = Crontab(zone, MappingProxyType(jobs), schedules, objects)
        for name, group in merged["groups"].items():
            if name not in crontab.groups:
                fix = suggest(name, crontab.groups, f'Remove it, or give a job group = "{name}".')
                startup.problems.warn(group.origin, f"No job is in the group `{name}`.", fix)
        startup.provide(Crontab, crontab)


def _check_execute(startup: Startup, entry: Entry) -> None:
    execute = inspect.getattr_static(startup.implementation(entry.target), "execute", None)
    if not inspect.isfunction(execute):
        return
    start = f"`execute` of the job `{entry.name}`"
    if inspect.isgeneratorfunction(execute):
        cause = f"{start} has a `yield`, so calling it would run nothing."
        startup.problems.error(entry.origin, cause, "Do the work in a plain method.")
    try:
        inspect.signature(execute, follow_wrapped=False).bind(None)
    except TypeError as error:
        fix = "Write it as `execute(self)`. The constructor takes services."
        startup.problems.error(entry.origin, f"{start} is given no arguments: {error}.", fix)


def _job(entry: Entry, groups: Merged, timeout: int) -> Job:
    declared = entry.declared
    group = declared.get("group", DEFAULT_GROUP)
    timeout = declared.get("timeout", groups[group].get("timeout", timeout))
    return Job(entry.name, declared.get("schedule"), group, timeout)


def _schedule(startup: Startup, entry: Entry, zone: tzinfo) -> Schedule | None:
    item = entry.declared["schedule"]
    fix = 'Give minute, hour, day, month and weekday, as in schedule = "*/5 * * * *".'
    if not item:
        startup.problems.error(entry.origin, f"The job `{entry.name}` has no schedule.", fix)
        return None
    try:
        return Schedule.parse(item.value, zone)
    except ValueError as error:
        startup.problems.error(item.origin, f"{item.value!r} is not a schedule: {error}.", fix)
        return None


def _zone(startup: Startup) -> tzinfo:
    name = str(startup.config["cron.timezone"])
    try:
        return UTC if name == "UTC" else ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        otherwise = 'Use a name such as "Europe/Berlin", and see that tzdata is installed.'
        startup.problems.error(
            startup.config.origin("cron.timezone"),
            f"There is no time zone {name!r}.",
            suggest(name, available_timezones(), otherwise),
        )
        return UTC
