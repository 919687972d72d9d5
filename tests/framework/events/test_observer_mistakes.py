import pytest

from forecourt import Events, Raw

CODE = """
    class NoEvent:
        def execute(self): ...
    class Async:
        async def execute(self, event): ...
    class Plain:
        def execute(self, event): ...
    class Audit:
        on_duty = True
        def on_placed(self, event): event.seen.append("audit")
"""


def module(events):
    files = {"etc/module.toml": "", "watch.py": CODE, "etc/events.toml": events}
    return {f"modules/acme/{name}": text for name, text in files.items()}


@pytest.mark.parametrize("event", ["placed", "pipeline_init"])
@pytest.mark.parametrize("name", ["NoEvent", "Async"])
def test_an_observer_that_cannot_be_called_is_reported(report, event, name):
    text = report(files=module(f'{event}.mine.class = "acme.watch:{name}"'))
    assert "Write it as `def execute(self, event)`." in text


def test_a_subscriber_is_not_dropped_for_an_observer_of_its_name(report):
    events = 'placed.audit.class = "acme.watch:Plain"\nsubscribers.audit.class = "acme.watch:Audit"'
    assert "An observer of `placed` and a subscriber are both called `audit`." in report(
        files=module(events)
    )


def test_only_a_subscribers_methods_take_events(forecourt_app):
    events = forecourt_app(files=module('subscribers.audit.class = "acme.watch:Audit"')).get(Events)
    assert events.dispatch("placed", seen=[]).seen == ["audit"]
    assert not events.is_observed("duty")


def test_pipeline_init_reaches_ready_made_subscribers_in_the_declared_order(forecourt_app):
    seen = []

    class Early:
        def on_pipeline_init(self, event):
            seen.append("subscriber")

    def configure(setup):
        setup.observe("pipeline_init", lambda event: seen.append("observer"), order=20)
        setup.observe("subscribers", Early(), order=10)

    forecourt_app(configure=configure).get(Events)
    assert seen == ["subscriber", "observer"]


def test_data_beside_a_typed_event_is_refused(forecourt_app):
    events = forecourt_app().get(Events)
    with pytest.raises(TypeError, match="order"):
        events.dispatch(events.dispatch("placed"), order=1)


def test_nameless_closures_never_take_each_others_place(forecourt_app):
    def init(event):
        event.setup.route("/late", lambda: Raw("late"))
        event.setup.observe("placed", lambda event: event.seen.append("init"))

    def configure(setup):
        setup.route("/early", lambda: Raw("early"))
        setup.observe("placed", lambda event: event.seen.append("global"))
        setup.observe("placed", lambda event: event.seen.append("area"), area="frontend")
        setup.observe("pipeline_init", init)

    app = forecourt_app(configure=configure)
    assert app.get(Events).dispatch("placed", seen=[]).seen == ["global", "area", "init"]
    assert [app.client.get(path).text for path in ("/early", "/late")] == ["early", "late"]


@pytest.mark.parametrize(
    ("wrong", "right"),
    [("send_response", "send_response_before"), ("before_dispatch", "dispatch_before")],
)
def test_an_event_name_that_is_cut_short_or_turned_round_gets_a_warning(
    forecourt_app, wrong, right
):
    app = forecourt_app(files=module(f'{wrong}.mine.class = "acme.watch:Plain"'))
    (warning,) = app.bootstrap.warnings
    assert warning.fix.startswith(f"Did you mean `{right}`?")
