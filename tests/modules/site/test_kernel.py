import dataclasses

import pytest
from werkzeug.exceptions import Gone

from forecourt import Inspector, Raw, Redirect, SiteContext
from forecourt_site import FrontendContextReader, FrontendKernel
from support.content import MAIN

STEPS = ["parse_url", "resolve_site", "normalize_domain_path", "verify_revision_signature"]
STEPS += ["resolve_page", "resolve_layout", "resolve_theme", "build_context", "commit_context"]
STEPS += ["register_theme_views", "notify_subscribers"]


class Detour:
    def run(self, state):
        if state.path == "/moved":
            return Redirect("/new")
        if state.path == "/gone":
            raise Gone
        if state.path == "/french":
            state.locale = "fr"
        return "nonsense" if state.path == "/wrong" else None


def test_a_step_can_be_inserted_to_redirect_to_fail_or_to_go_on(shop, capsys):
    def configure(setup):
        setup.add("site_steps", Detour, after="normalize_domain_path", area="frontend")

    made = shop(MAIN, configure=configure)
    made.page("/french", "Bonjour", language="fr")
    assert made.get("/de/moved").location == "/new"
    assert [made.title(path) for path in ("/gone", "/french", "/wrong")] == [410, "Bonjour", 500]
    assert "The step Detour returned a str" in capsys.readouterr().err


def test_a_step_can_be_disabled_or_replaced(shop):
    class Wide:
        def run(self, state):
            state.layout = "wide"

    seen = []

    def configure(setup):
        setup.add("site_steps", None, name="normalize_domain_path", disabled=True, area="frontend")
        setup.add("page_steps", Wide, name="resolve_layout", replace=True, area="frontend")
        setup.observe("frontend_context_resolved", lambda event: seen.append(event.context))

    made = shop(MAIN, configure=configure)
    made.page("/de/a", "Whole", language="de")
    assert made.title("/de/a") == "Whole"
    assert [(context.layout, context.locale) for context in seen] == [("wide", "de")]


def test_a_step_without_run_stops_the_start(report):
    def configure(setup):
        setup.add("site_steps", Raw, area="frontend")

    assert "has no method `run`" in report(modules=["forecourt_site"], configure=configure)


def test_a_preference_replaces_the_kernel(shop):
    runs = []

    class Counting(FrontendKernel):
        def run(self, steps, state, trail=None):
            runs.extend(steps)
            return super().run(steps, state, trail)

    made = shop(MAIN, configure=lambda setup: setup.preference(FrontendKernel, Counting))
    made.page("/a")
    assert made.title("/a") == "/a"
    assert runs == STEPS


def test_others_read_the_state_and_cannot_change_it(shop):
    def configure(setup):
        @setup.route("/where")
        def where(reader: FrontendContextReader):
            context = reader.context
            with pytest.raises(dataclasses.FrozenInstanceError):
                context.locale = "fr"
            return Raw(f"{context.site.code} {context.domain.url} {context.path} {context.page}")

    made = shop(MAIN, configure=configure)
    assert made.get("/de/where").text == "main /de /where None"
    with made.using(FrontendContextReader) as reader:
        assert reader.context.site == MAIN


def test_a_context_that_outer_middleware_took_early_follows_the_site(shop):
    class Early:
        def __init__(self, site: SiteContext):
            self.site = site

        def process(self, request, handler):
            before = self.site.locale
            handler(request)
            return Raw(f"{before} {self.site.locale}")

    made = shop(MAIN, configure=lambda setup: setup.middleware(Early, order=5))
    assert made.get("/de").text == "en de"


def test_debug_log_has_each_steps_decision(shop, capsys):
    made = shop(MAIN, site={"debug_log": True})
    made.page("/a", key="about", language="de")
    capsys.readouterr()
    made.get("/de/a?token=secret")
    lines = capsys.readouterr().err.splitlines()
    assert [line.split("'/de/a' ")[1].partition(":")[0] for line in lines] == STEPS
    assert "site 'main', domain '/de', locale 'de'" in lines[1]
    assert "page 'about'" in lines[4]


def test_explain_shows_the_steps_and_runs_no_observer(shop):
    seen = []
    made = shop(MAIN, configure=lambda s: s.observe("frontend_context_resolved", seen.append))
    made.page("/a", language="de")
    found = made.app.get(Inspector).explain("/de/a")
    [router] = [each for each in found["routers"] if each["answer"] == "matched"]
    assert [step["name"] for step in found["steps"] + router["steps"]] == STEPS
    assert (found["path"], router["name"], seen) == ("/a", "cms", [])
    answers = {r["name"]: r["answer"] for r in made.app.get(Inspector).explain("/a")["routers"]}
    assert (answers["cms"], answers["noroute"]) == ("declined", "matched")
