"""Tables of routes in three shapes: fixed, with a start of their own, and with a shared start."""

from benchmarks.exchange import Call

FEW, MANY = 20, 2000
_SHAPES = ("/info/topic{}", "/section{}/items/<int:id>", "/shops/<int:id>/report{}")


def rule(index: int) -> str:
    return _SHAPES[index % 3].format(index)


def call(size: int, number: int) -> Call:
    """Ask for 18 routes from all over the table: six of each shape."""
    index = number % 18 // 3 * (size // 18) * 3 + number % 3
    right = f"{index} {number if index % 3 else 0}".encode()
    return Call(rule(index).replace("<int:id>", str(number)), lambda answer: answer.body == right)
