import gc
from dataclasses import dataclass

import pytest

from forecourt import Config, Events, Json, Raw, Request, Response


def test_observers_run_in_declared_order_and_closures_survive(forecourt_app):
    seen = []

    def configure(setup):
        for number in range(50):
            setup.observe("placed", lambda e, n=number: seen.append((n, e.order)), order=-number)

    events = forecourt_app(configure=configure).get(Events)
    gc.collect()
    events.dispatch("placed", order="A1")
    assert seen == [(number, "A1") for number in reversed(range(50))]


def test_one_subscriber_takes_several_events(forecourt_app):
    class Audit:
        def on_placed(self, event):
            event.log.append("placed")

        def on_paid(self, event):
            event.log.append("paid")

    events = forecourt_app(configure=lambda s: s.observe("subscribers", Audit)).get(Events)
    log = []
    for name in ("paid", "other", "placed"):
        events.dispatch(name, log=log)
    assert log == ["paid", "placed"]


def test_an_observer_that_needs_the_request_is_left_out_where_there_is_none(forecourt_app):
    @dataclass
    class Where:
        request: Request

        def execute(self, event):
            event.paths.append(self.request.path)

    def place(events: Events):
        return Json(events.dispatch("placed", paths=[]).paths)

    app = forecourt_app(configure=lambda s: (s.observe("placed", Where), s.route("/go", place)))
    assert app.client.get("/go").json == ["/go"]
    for area in ("global", "frontend"):
        with app.bootstrap.object_manager(area).scope():
            assert app.get(Events, area).dispatch("placed", paths=[]).paths == []
    assert [note.severity for note in app.bootstrap.warnings] == ["note"]


def test_a_near_miss_of_an_events_name_is_a_warning(forecourt_app):
    app = forecourt_app(configure=lambda setup: setup.observe("send_responce_before", print))
    assert "`send_response_before`" in app.bootstrap.warnings[0].fix


def test_pipeline_init_declares_for_its_area_and_ready_lists_the_middleware(forecourt_app):
    ready = {}

    @dataclass
    class Init:
        config: Config

        def execute(self, event):
            if event.area == "partner":
                event.setup.middleware(lambda request, handler: Raw(self.config["mode"]), name="m")

    def configure(setup):
        setup.area("partner", front_name="partner")
        setup.observe("pipeline_init", Init)
        setup.observe("pipeline_ready", lambda e: ready.update({e.area: "m" in e.middleware}))

    client = forecourt_app(configure=configure).client
    assert ready == {"frontend": False, "partner": True}
    assert (client.get("/partner").text, client.get("/").status_code) == ("default", 404)


def test_a_pipeline_init_observer_takes_only_config(report):
    @dataclass
    class Early:
        events: Events

        def execute(self, event): ...

    assert "nothing but Config" in report(configure=lambda s: s.observe("pipeline_init", Early))


@pytest.mark.parametrize(
    ("event", "attribute", "runs"),
    [
        ("dispatch_before", "result", 0),
        ("dispatch_after", "result", 1),
        ("send_response_before", "response", 1),
    ],
)
def test_an_observer_can_replace_the_answer(forecourt_app, event, attribute, runs):
    ran = []

    def configure(setup):
        setup.route("/", lambda: (ran.append(1), Raw("action"))[1])
        setup.observe(event, lambda e: setattr(e, attribute, Response("observer")))

    assert forecourt_app(configure=configure).client.get("/").text == "observer"
    assert len(ran) == runs


def test_route_before_can_change_the_path(forecourt_app):
    def configure(setup):
        setup.route("/new", lambda: Raw("new"))
        setup.observe("route_before", lambda event: setattr(event.request, "path", "/new"))

    assert forecourt_app(configure=configure).client.get("/old").text == "new"
