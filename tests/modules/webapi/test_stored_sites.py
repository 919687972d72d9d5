from forecourt_site import Site, Sites
from support.lab import BOTH, FILES, Soap


def test_a_stored_sites_code_selects_it_in_both_protocols(forecourt_app):
    app = forecourt_app(files=FILES, modules=[*BOTH, "forecourt_site"]).install()
    objects = app.bootstrap.object_manager()
    with objects.scope():
        objects.get(Sites).save(Site("main", default=True), Site("outlet"))
    soap = Soap(app)
    for prefix, site in {"": "main", "/outlet": "outlet", "/all": None}.items():
        assert app.client.get(f"/rest{prefix}/V1/site").json == site
        assert soap.call("site", path=f"/soap{prefix}")[1][0].text == site
    assert app.client.get("/rest/nowhere/V1/site").status_code == 404
