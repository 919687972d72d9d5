"""A client that calls every node by one host name, as a balancer's visitors do."""

import contextlib
import http.client
import io
import json
import re
import socket
import ssl
from http.cookies import SimpleCookie

from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from support.server import Reply

HOST = "shop.example"
PASSWORD = "a password for tests"
PATIENCE = 45
"""Seconds after which a request counts as hanging. It is less than nginx waits for gunicorn."""


class Visitor:
    def __init__(self, dial, cookies=None):
        self._dial = dial
        self.cookies = {} if cookies is None else cookies

    @classmethod
    def secure(cls, port, certificate, cookies):
        tls = ssl.create_default_context(cafile=certificate)

        def dial():
            plain = socket.create_connection(("127.0.0.1", port), PATIENCE)
            plain.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return tls.wrap_socket(plain, server_hostname=HOST)

        return cls(dial, cookies)

    @classmethod
    def local(cls, path):
        def dial():
            with socket.socket(socket.AF_UNIX) as link:
                link.settimeout(PATIENCE)
                link.connect(str(path))
                return link.dup()

        return cls(dial)

    def connect(self):
        """Return a connection that never looks its host name up."""
        connection = http.client.HTTPConnection(HOST)
        connection.connect = lambda: setattr(connection, "sock", self._dial())
        return contextlib.closing(connection)

    def request(self, path, method="GET", body=None, headers=None):
        headers = dict(headers or {})
        if self.cookies:
            headers["Cookie"] = "; ".join(f"{k}={v}" for k, v in self.cookies.items())
        with self.connect() as connection:
            # A server may answer, and hang up, before it has all of a body that it refuses.
            with contextlib.suppress(BrokenPipeError, ConnectionResetError):
                connection.request(method, path, body, headers)
            response = connection.getresponse()
            reply = Reply(response.status, response.headers, response.read())
        for line in reply.headers.get_all("Set-Cookie", ()):
            self.cookies.update({name: c.value for name, c in SimpleCookie(line).items()})
        return reply

    def send(self, path, data, method="POST", headers=None):
        headers = {"Content-Type": "application/json", **(headers or {})}
        return self.request(path, method, json.dumps(data).encode(), headers)

    def submit(self, path, fields):
        """Post a form, with the session's token. A pair is a file's name and content."""
        fields = {
            name: FileStorage(io.BytesIO(value[1]), value[0]) if type(value) is tuple else value
            for name, value in fields.items()
        }
        if self.cookies:
            page = self.request("/admin").text
            fields["_token"] = re.search(r'name="_token"[^>]* value="([^"]*)"', page)[1]
        boundary, body = encode_multipart(fields)
        kind = f"multipart/form-data; boundary={boundary}"
        return self.request(path, "POST", body, {"Content-Type": kind})

    def log_in(self):
        reply = self.submit("/admin/login", {"username": "ann", "password": PASSWORD})
        assert reply.status == 303, reply.text
        return self

    def publish(self, key, text):
        return self.send("/probe/index/publish", {"key": key, "text": text})
