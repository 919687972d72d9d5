"""A GET that is answered with a few bytes of text."""

from benchmarks.exchange import Answer, Call

TEXT = "Hello, world"


def _is_right(answer: Answer) -> bool:
    return answer.body == TEXT.encode() and answer.header("Content-Type").startswith("text/plain")


def call(number: int) -> Call:
    return Call("/hello", _is_right)
