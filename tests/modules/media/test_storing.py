import io
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecourt_db import Migrations
from forecourt_media import MediaError
from forecourt_media.rules import is_path, safe_name
from support.server import forecourt

PNG = b"\x89PNG\r\n\x1a\n"


def post(shop, name, data):
    return shop.client.post("/upload", data={"picture": (io.BytesIO(data), name, "image/png")})


def originals(storage):
    return [file.read_bytes() for file in Path(storage["dir"]).glob("*/*")]


def test_an_upload_gets_a_safe_name_and_never_replaces_another(node, storage):
    shop = node(**storage)
    first, second = (post(shop, "../Crème (2).PNG", PNG + end).json for end in (b"1", b"2"))
    assert first == "/media/shop/creme-2.png"
    assert re.fullmatch(r"/media/shop/creme-2-\w{6}\.png", second)
    assert [shop.client.get(url).data for url in (first, second)] == [PNG + b"1", PNG + b"2"]


@given(st.text())
def test_any_name_becomes_a_path(stem):
    assert is_path(".".join(safe_name(f"{stem}.PNG")))


def test_what_is_not_allowed_is_refused_with_its_cause(node):
    shop = node(max_size=100, types={"pdf": ""})
    for name, data, cause in [
        ("page.html", b"<script>", "not of an allowed type"),
        ("logo.svg", b"<svg/>", "not of an allowed type"),
        ("terms.pdf", b"%PDF-", "not of an allowed type"),
        ("page.png", b"<script>", "its content is something else"),
        ("picture", PNG, "has no extension"),
        ("empty.png", b"", "is empty"),
        ("big.png", PNG.ljust(101), "more than 100 bytes"),
    ]:
        response = post(shop, name, data)
        assert (response.status_code, cause in response.text) == (400, True), name
    assert post(shop, "fits.png", PNG.ljust(100)).status_code == 200
    with shop.files() as files:
        assert [file.path for file in files.list()] == ["shop/fits.png"]


def test_a_path_cannot_leave_the_folder_or_hide_an_extension(node):
    shop = node()
    for path in ("../a.png", "/a.png", "a.php.png", "a.png/b.png", "a\0.png", "a" * 200 + ".png"):
        with pytest.raises(MediaError, match="cannot be a file's path"):
            shop.save(path, PNG)


def test_saving_over_a_file_must_be_asked_for(node):
    shop = node()
    shop.save("a.png", PNG)
    with pytest.raises(MediaError, match="already"), shop.files() as files:
        files.save("a.png", PNG)
    assert (shop.delete("a.png"), shop.delete("a.png")) == (True, False)
    with shop.files() as files:
        assert files.save("a.png", PNG).size == 8


def test_a_rollback_undoes_a_save_a_replacement_and_a_deletion(node, storage):
    shop = node(**storage)
    shop.save("a.png", PNG + b"a")
    shop.save("b.png", PNG + b"b")
    before = sorted(originals(storage))
    with pytest.raises(KeyError), shop.files() as files:
        files.save("a.png", PNG + b"new", replace=True)
        files.delete("b.png")
        files.save("c.png", PNG)
        raise KeyError
    assert [shop.client.get(f"/media/{x}.png").data for x in "ab"] == [PNG + b"a", PNG + b"b"]
    assert shop.client.get("/media/c.png").status_code == 404
    assert sorted(originals(storage)) == before


def test_concurrent_replacements_leave_one_whole_file(node, storage):
    shop = node(**storage)
    versions = [PNG + bytes([number]) * 5000 for number in range(12)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda data: shop.save("a.png", data), versions))
    served = shop.client.get("/media/a.png").data
    assert served in versions
    assert originals(storage) == ([served] if storage["storage"] == "files" else [])


def test_files_are_found_by_text_that_is_no_pattern(node):
    shop = node()
    for path in ("a_b.png", "axb.png", "gone_.png"):
        shop.save(path, PNG)
    shop.delete("gone_.png")
    with shop.files() as files:
        assert [file.path for file in files.list()] == ["axb.png", "a_b.png"]
        assert (files.count("_"), files.count("AX"), files.get("gone_.png")) == (1, 1, None)
    assert shop.app.get(Migrations).differences() == []


@pytest.mark.parametrize(
    ("media", "expected"),
    [
        ({"types": {"svg": "image/svg+xml"}}, "could run as code"),
        ({"types": {"html": "text/plain"}}, "could run as code"),
        ({"types": {"txt": "text/javascript"}}, "could run as code"),
        ({"types": {"CSV": "text/csv"}}, "lower case"),
        ({"storage": "file"}, "Did you mean `files`?"),
        ({"max_size": 0}, "from 1 up"),
    ],
)
def test_a_mistake_stops_start_up_and_is_named(report, media, expected):
    assert expected in report(modules=["forecourt_media"], config={"media": media})


def test_the_commands_add_move_list_and_delete_files(forecourt_app):
    files = {"etc/config.toml": "[modules]\nforecourt_media = true", "My Mug.png": PNG}
    app = forecourt_app(files=files).install()
    assert forecourt(app.root, "media", "add", "My Mug.png").stdout == "/media/my-mug.png\n"
    assert "already" in forecourt(app.root, "media", "add", "My Mug.png", "my-mug.png").stderr
    forecourt(app.root, "media", "move", env={"FORECOURT__MEDIA__STORAGE": "files"})
    assert originals({"dir": app.root / "var/media"}) == [PNG]
    assert app.client.get("/media/my-mug.png").data == PNG
    assert forecourt(app.root, "media", "list").stdout.endswith("8 B  my-mug.png\n")
    assert forecourt(app.root, "media", "delete", "/media/my-mug.png").returncode == 0
    assert app.client.get("/media/my-mug.png").status_code == 404
    assert originals({"dir": app.root / "var/media"}) == []
