from support.admin import Visitor, add_user

ABOUT = "/admin/cms/page/edit?id=1"


def test_the_second_of_two_editors_is_told_and_loses_no_text(demo, ada):
    add_user(demo, "bob", "admin.pages")
    bob = Visitor(demo).log_in("bob").open(ABOUT)
    ada.open(ABOUT).press("Publish", body="<p>By Ada</p>")
    bob.press("Publish", title="Bob's title", body="<p>By Bob</p>")
    assert "ada saved this page while you were editing it" in bob.notice
    assert (bob.value("title"), bob.value("body").strip()) == ("Bob's title", "<p>By Bob</p>")
    assert "\N{MINUS SIGN} <p>By Ada</p>" in bob.texts("//del")
    assert "By Ada" in demo.client.get("/about").text

    bob.press("Publish")
    assert "By Bob" in demo.client.get("/about").text
    assert bob.follow("History").texts("//td[@data-label='Saved by']")[:2] == ["bob", "ada"]


def test_a_save_that_names_no_version_overwrites_nothing(ada):
    assert (
        "while you were editing" in ada.open(ABOUT).press("Publish", version=None, body="x").notice
    )


def test_a_mistake_in_one_field_does_not_hide_a_conflict(demo, ada):
    bob = Visitor(demo).log_in("ada").open(ABOUT)
    ada.open(ABOUT).press("Save draft", body="First")
    assert "title" in bob.press("Save draft", title="", body="Second").errors
    assert "while you were editing" in bob.press("Save draft", title="About").notice


def test_a_new_page_needs_only_a_title_and_some_text(demo, ada):
    ada.follow("Pages").follow("New page")
    ada.press("Save draft", title="Opening hours", body="Mondays.\r\n\r\nFridays.")
    assert demo.client.get("/opening-hours").status_code == 404
    ada.press("Publish")
    assert "<p>Mondays.</p>\n<p>Fridays.</p>" in demo.client.get("/opening-hours").text
    ada.follow("Add a translation").press("Publish", title="Zeiten", path="/zeiten")
    assert "/opening-hours" in demo.client.get("/de/zeiten").text


def test_saving_an_untouched_page_adds_no_revision(ada):
    for id in (1, 5):
        ada.open(f"/admin/cms/page/edit?id={id}").press("Save draft")
        assert "nothing new" in ada.notice
        assert ada.follow("History").rows == ["1"]


def test_a_page_on_another_host_is_previewed_through_a_link(demo, ada):
    ada.follow("Sites").follow("Shop").press("Save", {"domains-0-url": "http://shop.test"})
    ada.open(ABOUT).press("Preview", body="Only a draft")
    link = ada.page.xpath("//a[.='Open the preview']/@href")[0]
    assert link.startswith("http://shop.test/about?") and not ada.page.xpath("//iframe")
    assert "Only a draft" in demo.client.get(link, base_url="http://shop.test").text


def test_a_broken_rule_is_shown_beside_its_field(ada):
    for name, value in {
        "path": "/blog",
        "body": '<widget type="nothing"></widget>',
        "params": "year: int",
        "appears_at": "tomorrow",
        "expires_at": "0001-01-01T00:00",
        "theme": "nothing",
    }.items():
        ada.open(ABOUT).press("Publish", {name: value})
        assert list(ada.errors) == [name]


def test_an_earlier_revision_can_be_compared_previewed_and_restored(demo, ada):
    ada.open(ABOUT).press("Publish", title="Who we are").follow("History")
    assert ada.follow("Changes: 2").texts("//ins") == ["+ Who we are"]
    ada.follow("← History").follow("Preview: 1")
    assert "About us" in demo.client.get(ada.page.xpath("//iframe/@src")[0]).text
    ada.follow("Keep editing").follow("History").press("Restore: 1")
    assert ada.value("title") == "About us"
    assert "Who we are" in demo.client.get("/about").text
    assert "new draft" in ada.follow("Pages").texts("//td[@data-label='Status']")
    ada.press("Publish", ids="1")
    assert "Who we are" not in demo.client.get("/about").text


def test_publishing_from_a_preview_publishes_what_was_seen(demo, ada):
    ada.open(ABOUT).press("Preview", body="Seen")
    Visitor(demo).log_in("ada").open(ABOUT).press("Save draft", body="Unseen")
    ada.press("Publish")
    assert "Seen" in demo.client.get("/about").text


def test_pages_can_be_scheduled_unpublished_and_deleted(demo, ada):
    ada.open(ABOUT).press("Publish", appears_at="2999-01-02T03:04")
    assert ada.value("appears_at") == "2999-01-02T03:04:00"
    assert demo.client.get("/about").status_code == 404
    ada.open("/admin/cms/page/edit?id=3").press("Unpublish")
    assert demo.client.get("/blog").status_code == 404
    assert "About us" not in ada.press("Delete", ids=["1", "2"]).rows
    assert "no such page" in ada.press("Delete", ids="1").notice


def test_a_writer_saves_drafts_and_cannot_publish(demo):
    add_user(demo, "bob", "admin.pages.edit")
    bob = Visitor(demo).log_in("bob").open(ABOUT)
    assert not {"Publish", "Unpublish"} & {*bob.texts("//button")}
    assert "Saved a draft" in bob.press("Save draft", body="A draft").notice
    assert bob.press("Save draft", then="publish").status == 403
    assert "A draft" not in demo.client.get("/about").text


def test_redirects_are_made_changed_and_deleted(demo, ada):
    ada.follow("Redirects").follow("New redirect")
    assert list(ada.press("Save", path="/us", target="/us").errors) == ["target"]
    ada.press("Save", target="/about").follow("/us").press("Save", status="302")
    response = demo.client.get("/us")
    assert (response.status_code, response.location) == (302, "/about")
    ada.press("Delete", ids=ada.page.xpath("//input[@aria-label='Tick /us']/@value"))
    assert demo.client.get("/us").status_code == 404


def test_a_redirects_target_that_is_pasted_with_its_prefix_gets_that_once(demo, ada):
    expected = {"/de/neu?x=1": "/de/neu?x=1", "/de": "/de", "/deals": "/de/deals"}
    for number, (target, location) in enumerate(expected.items()):
        ada.follow("Redirects").follow("New redirect")
        ada.press("Save", place="main/de", path=f"/alt{number}", target=target)
        assert demo.client.get(f"/de/alt{number}").location == location

    ada.follow("/alt0").press("Save", target="/de/de/x").follow("/alt0").press("Save", status="302")
    assert demo.client.get("/de/alt0").location == "/de/de/x"


def test_a_public_page_that_reads_the_session_is_never_cached(office):
    files = {
        "modules/acme/etc/module.toml": "",
        "modules/acme/etc/frontend/routes.toml": 'front_name = "acme"',
        "modules/acme/controllers/frontend/index.py": """
            from forecourt import Action, Raw
            from forecourt_session import Session

            class Index(Action):
                def __init__(self, session: Session):
                    self.session = session

                def execute(self, reads: bool = False, name: str = ""):
                    if name:
                        self.session["name"] = name
                    text = self.session.get("name", "nobody") if reads else "plain"
                    return Raw(text, headers={"Cache-Control": "public, max-age=60"})
        """,
    }
    app = office(files, modules=["forecourt_page_cache"])
    known, stranger = app.new_client(), app.new_client()
    known.get("/acme?name=Ada")
    answers = [client.get("/acme?reads=1") for client in (stranger, known, stranger, known)]
    assert [answer.text for answer in answers] == ["nobody", "Ada", "nobody", "Ada"]
    assert not any("hit" in answer.headers["Cache-Status"] for answer in answers)
    assert "hit" in [stranger.get("/acme") for _ in range(2)][1].headers["Cache-Status"]


def test_the_editor_says_so_when_something_else_answers_at_the_pages_path(demo, ada):
    ada.follow("Pages").follow("New page").press("Publish", title="Home", path="/")
    assert "Nobody can visit this page. app/pages/index.html answers / first." in ada.response.text
    assert "Nobody can visit" not in ada.press("Publish", path="/welcome").response.text
