"""Finds cycles and infers lifetimes, from the leaves of the graph upwards."""

from __future__ import annotations

from collections.abc import Iterator

from forecourt.config.merge import spell
from forecourt.di.plan import Fault, Need, Node, draw, needs_of

Step = tuple[str, Node]


def settle(nodes: list[Node]) -> Iterator[Node]:
    """Settle new nodes, and yield each after all that it needs at construction."""
    for root in nodes:
        if root.settled:
            continue
        path: list[Step] = [("", root)]
        on_path = {root}
        pending = [_eager(root)]
        while pending:
            for label, need in pending[-1]:
                if need.node in on_path:
                    _report_cycle(path, (label, need.node))
                elif not need.node.settled:
                    path.append((label, need.node))
                    on_path.add(need.node)
                    pending.append(_eager(need.node))
                    break
            else:
                pending.pop()
                node = path.pop()[1]
                on_path.remove(node)
                _infer(node)
                yield node


def scope_chain(node: Node) -> list[Step]:
    """Return the steps from `node` down to the object that makes it short-lived."""
    steps = []
    while node.scoped_by:
        steps.append(node.scoped_by)
        node = node.scoped_by[1]
    return steps


def _eager(node: Node) -> Iterator[tuple[str, Need]]:
    return ((label, need) for label, need in node.needs() if not need.is_deferred)


def _infer(node: Node) -> None:
    if node.is_open:
        # What holds plain values that nothing gives is data, and is for the caller to pass.
        node.arguments = [
            argument
            for argument in node.arguments
            if argument.declared or not any(map(_is_for_the_caller, needs_of(argument.value)))
        ]
    node.lacks = frozenset(fault.kind for fault in node.faults)
    for label, need in _eager(node):
        if not need.node.settled:
            continue
        node.lacks |= need.node.lacks
        requires = need.node.needs_request and need.how == "now"
        if need.node.scoped and (not node.scoped or (requires and not node.needs_request)):
            node.scoped, node.scoped_by = True, (label, need.node)
        node.needs_request |= requires

    declared = node.declared_lifetime
    if declared and declared.value in ("process", "area") and node.scoped and not node.is_open:
        steps = [(label, each.name) for label, each in scope_chain(node)]
        node.faults.append(
            Fault(
                "wiring",
                f'{node.name} is declared lifetime = "{declared.value}", '
                "but it needs an object that lives for one request.",
                "Remove `lifetime` and it will be built for each request, "
                f"or pass the {steps[0][0]} to its methods.",
                declared.origin,
                draw(node.name, declared.origin, steps),
            )
        )
    if node.is_open:
        node.lifetime = "transient"
    elif declared:
        node.lifetime = declared.value
    elif node.scoped:
        node.lifetime = "request"
    node.scoped |= node.lifetime == "request"
    node.settled = True


def _is_for_the_caller(need: Need) -> bool:
    if need.is_deferred:
        return False
    return "value" in need.node.lacks or any(f.kind == "provider" for f in need.node.faults)


def _report_cycle(path: list[Step], closing: Step) -> None:
    start = next(index for index, (_, node) in enumerate(path) if node is closing[1])
    steps = [*path[start + 1 :], closing]
    # Whichever member was reached first, the cycle is drawn from the same one.
    turn = min(range(len(steps)), key=lambda index: steps[index][1].name) + 1
    steps = steps[turn:] + steps[:turn]
    label, top = steps[-1]
    named = [(each, node.name) for each, node in steps]
    named[-1] = (label, f"{top.name}  (again)")
    top.faults.append(
        Fault(
            "wiring",
            f"{top.name} needs itself: the dependencies form a cycle.",
            f"Break it by taking one of them lazily, as in `{label}: "
            f"Lazy[{spell(top.key).rpartition(':')[2]}]`.",
            None,
            draw(top.name, None, named),
        )
    )
