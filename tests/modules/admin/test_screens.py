import re
from io import BytesIO
from itertools import combinations

from forecourt import Inspector
from forecourt_admin.drawing import MAX_BOXES, draw
from forecourt_cron import Cron
from forecourt_settings import Settings
from support.admin import Visitor
from support.server import CHECKOUT

PICTURE = next((CHECKOUT / "modules/demo_pictures").rglob("a1.webp")).read_bytes()
OTHER = next((CHECKOUT / "modules/demo_pictures").rglob("a2.webp")).read_bytes()
SETTINGS = """
    [settings]
    "shop.size" = { type = "int", default = 12, label = "Size", min = 1 }
    "shop.open" = { type = "bool", default = true, label = "Open" }
    "shop.days" = { type = "list", choices = ["mon", "tue"], default = ["tue"], label = "Days" }
    "shop.tags" = { type = "list", default = ["a", "b"], label = "Tags" }
    "mail.footer" = { type = "text", default = "Yours,\\nthe shop", label = "Footer" }
    "mail.key" = { secret = true, per_site = false, label = "Key" }
"""


def test_settings_are_stored_only_where_they_were_changed(office):
    app = office({"etc/settings.toml": SETTINGS}, modules=["forecourt_settings", "forecourt_site"])
    ada, objects = Visitor(app).log_in("ada").follow("Settings"), app.bootstrap.object_manager()

    def stored(site=None):
        with objects.scope():
            return objects.get(Settings).stored(site)

    ada.press("Save")
    assert stored() == {}
    assert ada.press("Save", {"shop.size": "0"}).errors == {"shop.size": "Give at least 1."}
    ada.press("Save", {"shop.size": "20", "mail.key": "hush"}).press("Save")
    assert stored() == {"shop.size": 20, "mail.key": "hush"}
    assert "hush" not in ada.response.text + ada.follow("Audit log").response.text

    ada.follow("Settings").follow("default")
    assert ada.value("shop.size") == "20" and "mail.key" not in ada.response.text
    ada.press("Save", {"shop.open": None, "shop.days": None, "mail.footer": ""})
    assert ada.texts("//*[@class='tabs']/a[@aria-current]") == ["default"]
    assert stored("default") == {"shop.open": False, "shop.days": (), "mail.footer": ""}
    ada.press("Save", {"reset:shop.open": "y", "reset:shop.days": "y"})
    assert stored("default") == {"mail.footer": ""}
    assert ada.open("/admin/settings?site=nothing").status == 404


def test_a_site_is_made_given_domains_and_deleted(demo, ada):
    ada.follow("Sites").follow("New site")
    ada.press("Save", {"code": "fr", "domains-0-url": "/de", "domains-0-language": "fr"})
    assert "duplicate" in ada.notice
    ada.press("Save", {"domains-0-url": "http://fr.test"})
    ada.follow("fr").press("Save", {"domains-1-url": "/fr", "domains-1-language": "fr"})
    assert "http://fr.test /fr" in ada.texts("//td[@data-label='Domains']")
    assert 'lang="fr"' in demo.client.get("/fr/catalog/product").text
    ada.follow("fr").press("Save", {"domains-0-url": "", "domains-1-enabled": None})
    assert "/fr (off)" in ada.texts("//td[@data-label='Domains']")
    assert "Nothing was changed" in ada.press("Delete", ids="outlet").notice
    assert ada.press("Delete", ids="fr").rows == ["Shop", "Outlet"]


def test_files_are_uploaded_all_or_none_then_replaced_and_deleted(demo, ada):
    ada.follow("Media").follow("Upload")
    assert "Choose" in ada.press("Upload", files="not a file").errors["files"]
    ada.press("Upload", files=[(BytesIO(PICTURE), "mug.webp"), (BytesIO(b"<p>"), "page.html")])
    assert list(ada.errors) == ["files"]
    assert demo.client.get("/media/mug.webp").status_code == 404
    ada.press("Upload", files=[(BytesIO(PICTURE), "mug.webp")], folder="new")
    assert demo.client.get("/media/new/mug.webp").data == PICTURE
    ada.follow("new/mug.webp").press("Replace", file=(BytesIO(OTHER), "other.webp"))
    assert demo.client.get("/media/new/mug.webp").data == OTHER
    assert ada.press("Delete").notice == "Deleted new/mug.webp."
    assert demo.client.get("/media/new/mug.webp").status_code == 404


def test_products_are_made_changed_and_deleted(demo, ada):
    ada.follow("Products").follow("New product")
    for price in ("sNaN", "1e999999", "-1", "1.999", "1,50"):
        assert list(ada.press("Save", sku="A1", name="Jug", price=price).errors) == ["price"]
    assert list(ada.press("Save", price="9.5").errors) == ["sku"]
    ada.press("Save", sku="J1", upload=(BytesIO(b"%PDF-1.4"), "jug.pdf"))
    assert list(ada.errors) == ["upload"]
    ada.press("Save", upload=(BytesIO(PICTURE), "jug.webp"))
    ada.follow("Jug").press("Save", name="Milk jug")
    product = demo.client.get("/catalog/product/view/sku/J1").text
    assert "Milk jug" in product and "/media/catalog/jug.webp" in product
    assert "Milk jug" not in ada.press("Delete", ids="J1").rows


def test_a_job_is_queued_and_its_run_shows_in_the_history(demo, ada):
    assert "Queued" in ada.follow("Scheduled jobs").press("Run soon: update_indexes").notice
    assert ada.open("/admin/cron/job/history?by_status=pending").rows == ["update_indexes"]
    assert demo.bootstrap.run(Cron) == 0
    assert "update_indexes" in ada.open("/admin/cron/job/history?by_status=success").rows


def test_an_index_is_rebuilt_now_or_left_to_cron(ada):
    names = ada.follow("Indexers").page.xpath("//input[@name='ids']/@value")
    assert ada.press("Rebuild in the background", ids=names).texts("//td/span") == ["stale"]
    assert ada.press("Rebuild now", ids=names).texts("//td/span") == ["ready"]
    assert ada.notice.startswith("Rebuilt")
    assert "no indexer" in ada.press("Rebuild now", ids="nothing").notice


def test_the_page_cache_is_shown_and_cleared(demo, ada):
    demo.client.get("/about")
    assert ada.follow("Page cache").texts("//dd")[0] != "0"
    assert ada.press("Clear the cache").texts("//dd")[0] == "0"
    assert "hit" not in demo.client.get("/about").headers["Cache-Status"]


def test_the_inspector_explains_an_address_and_draws_a_class(ada):
    ada.open("/admin/system/inspector?url=/catalog/product/view/sku/A1")
    assert "sku = A1" in ada.response.text and "demo_sale/etc/frontend/di.toml" in ada.response.text
    ada.follow("demo_catalog.controllers.frontend.product:View")
    assert {"View", "Products", "SalePrices"} <= {*ada.texts("//svg//text")}
    for url in ("/admin/login", "/rest/V1/products/A1", "/static/x.css", "/über-uns", "/de/blog/1"):
        assert "Request" in ada.open(f"/admin/system/inspector?url={url}").texts("//dt")
    assert "cannot be made" in ada.open("/admin/system/inspector?url=ftp://x").notice
    assert "Did you mean" in ada.open("/admin/system/inspector/di?name=SalePrice").notice
    assert "forecourt_admin" in ada.follow("Modules").rows


def test_a_box_of_a_graph_covers_no_other_and_no_arrow(demo):
    inspector = demo.get(Inspector, "admin")
    for name in ("forecourt:FrontController", "forecourt:Templates", "forecourt:Request", "Editor"):
        graph = inspector.graph(name, "admin")
        drawing = draw(graph, graph["nodes"][0]["id"])
        assert len(drawing.boxes) + drawing.left_out == len(graph["nodes"])
        assert len(drawing.boxes) <= MAX_BOXES
        lanes = {int(y) for a in drawing.arrows for y in re.findall(r"(\d+)h8H", a.path)}
        assert lanes or len(drawing.boxes) == 1
        assert not [y for y in lanes for box in drawing.boxes if box.y <= y <= box.y + box.height]
        for a, b in combinations(drawing.boxes, 2):
            assert a.x + a.width <= b.x or a.y + a.height <= b.y
            assert b.x + b.width <= drawing.width and b.y + b.height <= drawing.height
