import shutil
from concurrent.futures import ThreadPoolExecutor

from forecourt import Maintenance
from forecourt_cron import Cron

PNG = b"\x89PNG\r\n\x1a\n"
OLD, NEW = PNG + b"old", PNG + b"new"


def test_a_missing_copy_is_written_and_then_sent(node, storage):
    shop = node(**storage)
    response = shop.client.get(shop.save("shop/a.png", OLD).url)
    assert (response.data, response.content_type) == (OLD, "image/png")
    assert [file.name for file in shop.copies.glob("shop/*")] == ["a.png"]
    assert (shop.copies / "shop/a.png").read_bytes() == OLD


def test_a_replaced_or_deleted_file_stops_being_served_by_every_node(node, storage):
    one, other = node(**storage), node(**storage)
    one.save("a.png", OLD)
    assert one.client.get("/media/a.png").data == OLD
    tag = other.client.get("/media/a.png").headers["ETag"]
    one.save("a.png", NEW)
    assert not (one.copies / "a.png").exists()
    for each in (one, other):
        assert each.client.get("/media/a.png", headers={"If-None-Match": tag}).data == NEW
    one.delete("a.png")
    assert not (one.copies / "a.png").exists()
    assert [each.client.get("/media/a.png").status_code for each in (one, other)] == [404, 404]
    assert not (other.copies / "a.png").exists()


def test_a_tick_sweeps_outdated_copies_and_leaves_the_rest(node):
    one, other = node(), node(files={"pub/media/own.png": OLD})
    for name in ("kept", "replaced", "deleted"):
        other.client.get(one.save(f"{name}.png", OLD).url)
    one.save("replaced.png", NEW)
    one.delete("deleted.png")
    assert other.app.bootstrap.run(Cron) == 0
    assert sorted(file.name for file in other.copies.iterdir()) == ["kept.png", "own.png"]
    assert other.client.get("/media/own.png").data == OLD


def test_readers_get_whole_files_while_one_is_replaced(node, storage):
    shop = node(**storage)
    versions = [PNG + bytes([number]) * (100_000 + number) for number in range(8)]
    shop.save("a.png", versions[0])

    def read():
        return {shop.app.new_client().get("/media/a.png").data for _ in range(20)}

    with ThreadPoolExecutor(3) as pool:
        readers = [pool.submit(read) for _ in range(3)]
        for data in versions:
            shop.save("a.png", data)
    assert {data for reader in readers for data in reader.result()} - set(versions) == set()
    assert shop.client.get("/media/a.png").data == versions[-1]


def test_what_does_not_exist_is_a_404_and_leaves_nothing_behind(node):
    shop = node(files={"pub/secret.png": OLD, "pub/media/page.html": "<script>"})
    for path in ("", "no/such.png", "../secret.png", "%2e%2e/secret.png", "page.html", "é.png"):
        assert shop.client.get(f"/media/{path}").status_code == 404, path
    assert [file.name for file in shop.copies.iterdir()] == ["page.html"]


def test_conditional_range_and_other_requests_are_answered_as_http_says(node):
    shop = node()
    url = shop.save("a.png", OLD).url
    tag = shop.client.get(url).headers["ETag"]
    assert shop.client.get(url, headers={"If-None-Match": tag}).status_code == 304
    assert shop.client.get(url, headers={"Range": "bytes=8-"}).data == b"old"
    assert shop.client.get(url, headers={"Range": "bytes=99-"}).status_code == 416
    assert shop.client.head(url).content_length == len(OLD)
    assert shop.client.post(url).headers["Allow"] == "GET, HEAD"


def test_nothing_that_is_served_can_run_as_script(node):
    shop = node(types={"txt": "text/plain"})
    headers = shop.client.get(shop.save("a.txt", b"<script>alert(1)</script>").url).headers
    assert headers["Content-Type"] == "text/plain"
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["Content-Disposition"] == "attachment"
    assert "sandbox" in headers["Content-Security-Policy"]
    assert "script" not in headers["Content-Security-Policy"]


def test_a_file_is_sent_though_no_copy_can_be_written(node):
    shop = node(files={"pub/media": "A file stands where the folder should be."})
    assert shop.client.get(shop.save("a.png", OLD).url).data == OLD


def test_a_lost_original_is_an_error_that_names_the_setting(node, tmp_path, capsys):
    shop = node(storage="files", dir=str(tmp_path / "originals"))
    shop.save("a.png", OLD)
    shutil.rmtree(tmp_path / "originals")
    assert shop.client.get("/media/a.png").status_code == 500
    assert "media.dir" in capsys.readouterr().err


def test_maintenance_does_not_stop_media(node):
    shop = node()
    shop.app.get(Maintenance).turn_on()
    assert shop.client.get("/").status_code == 503
    assert shop.client.get(shop.save("a.png", OLD).url).data == OLD
