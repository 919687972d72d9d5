"""The manual's nginx configuration, before pub/get.py under gunicorn."""

import contextlib
import os
import re
import shutil
import socket
import subprocess

import pytest

from support.processes import wait_for
from support.server import CHECKOUT, Server, gunicorn

PNG = b"\x89PNG\r\n\x1a\n"
NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
FRAME = """
daemon off; master_process off; pid nginx.pid;
events {{}}
http {{
    access_log off;
    types {{ image/png png; }}
    client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
    uwsgi_temp_path tmp; scgi_temp_path tmp;
    upstream forecourt_get {{ server 127.0.0.1:{upstream}; }}
    server {{ listen 127.0.0.1:{port}; {locations} }}
}}
"""


@contextlib.contextmanager
def nginx(root, upstream):
    locations = re.search(r"```nginx\n(.*?)```", (CHECKOUT / "docs/media.md").read_text(), re.S)[1]
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port, log = probe.getsockname()[1], root / "nginx.log"
    locations = locations.replace("/srv/shop", str(root))
    text = FRAME.format(upstream=upstream, port=port, locations=locations)
    (root / "nginx.conf").write_text(text)
    process = subprocess.Popen([NGINX, "-p", root, "-c", "nginx.conf", "-e", log])
    try:
        wait_for(lambda: (root / "nginx.pid").exists() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        yield Server(port, process, log)
    finally:
        process.terminate()
        process.wait(30)


@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
def test_another_nodes_nginx_never_sends_a_replaced_or_deleted_file(node, db_url):
    files = {name: (CHECKOUT / name).read_text() for name in ("app/bootstrap.py", "pub/get.py")}
    files["app/__init__.py"] = ""
    files["etc/config.toml"] = f'[modules]\nforecourt_media = true\n[db]\nurl = "{db_url}"'
    one, other = node(), node(files=files)
    with (
        gunicorn(other.root, target="pub.get:application") as get,
        nginx(other.root, get.port) as front,
    ):
        tags = []
        for content in (b"old", b"new"):
            one.save("shop/a.png", PNG + content)
            reply = front.request("/media/shop/a.png", headers={"If-None-Match": ",".join(tags)})
            assert (reply.status, reply.body) == (200, PNG + content)
            direct = get.request("/media/shop/a.png")
            assert reply.headers["ETag"] != direct.headers["ETag"], "nginx sends the copy itself"
            for name in ("Content-Security-Policy", "X-Content-Type-Options", "Cache-Control"):
                assert reply.headers[name] == direct.headers[name]
            tags.append(reply.headers["ETag"])
        one.delete("shop/a.png")
        assert front.request("/media/shop/a.png").status == 404
