"""A request with the answer that it must get, and a WSGI caller that does what a server would."""

import io
import sys
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]


class WrongAnswer(Exception):
    """A fast answer counts for nothing unless it is the right one."""


class Answer(NamedTuple):
    status: str
    headers: list[tuple[str, str]]
    body: bytes

    def header(self, name: str) -> str:
        return next((value for key, value in self.headers if key.lower() == name.lower()), "")


class Call(NamedTuple):
    target: str
    is_right: Callable[[Answer], bool]
    body: bytes = b""
    content_type: str = ""
    host: str = "site0.test"

    def environ(self) -> dict[str, Any]:
        """Return a new environ, with the keys that gunicorn gives."""
        path, _, query = self.target.partition("?")
        environ = {
            "wsgi.version": (1, 0),
            "wsgi.url_scheme": "http",
            "wsgi.input": io.BytesIO(self.body),
            "wsgi.input_terminated": True,
            "wsgi.errors": sys.stderr,
            "wsgi.multithread": False,
            "wsgi.multiprocess": True,
            "wsgi.run_once": False,
            "REQUEST_METHOD": "POST" if self.body else "GET",
            "RAW_URI": self.target,
            "SCRIPT_NAME": "",
            "PATH_INFO": path,
            "QUERY_STRING": query,
            "SERVER_PROTOCOL": "HTTP/1.1",
            "SERVER_NAME": "127.0.0.1",
            "SERVER_PORT": "80",
            "REMOTE_ADDR": "127.0.0.1",
            "HTTP_HOST": self.host,
            "HTTP_ACCEPT": "*/*",
            "HTTP_USER_AGENT": "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Firefox/128.0",
        }
        if self.body:
            environ |= {"CONTENT_TYPE": self.content_type, "CONTENT_LENGTH": str(len(self.body))}
        return environ

    def check(self, who: str, answer: Answer) -> None:
        if not answer.status.startswith("200") or not self.is_right(answer):
            raise WrongAnswer(f"{who} answered {self.target} wrongly: {str(answer)[:2000]}")


def serve(application: Application, environs: list[dict[str, Any]]) -> Iterable[Answer]:
    """Answer each request, using `environs` up. Nothing is done here that could be done later."""
    heads: list[tuple[str, list[tuple[str, str]]]] = []
    bodies: list[bytes] = []

    def start_response(status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> None:
        heads.append((status, headers))

    environs.reverse()
    while environs:
        chunks = application(environs.pop(), start_response)
        bodies.append(b"".join(chunks))
        if hasattr(chunks, "close"):
            chunks.close()
    return (Answer(*head, body) for head, body in zip(heads, bodies, strict=True))


def ask(who: str, application: Application, call: Call) -> None:
    """Make one call, and check its answer."""
    (answer,) = serve(application, [call.environ()])
    call.check(who, answer)
