"""Reports the faults under a node, each with the chain that leads to it."""

from __future__ import annotations

from collections.abc import Collection

from forecourt.config.merge import spell
from forecourt.config.problems import Origin, Problems
from forecourt.di.lifetimes import scope_chain
from forecourt.di.plan import FaultKind, Node, draw


class Reporter:
    """Walks a graph from its roots, and visits each node once."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self.visited: set[Node] = set()

    def report(self, root: Node, origin: Origin | None, skip: Collection[FaultKind] = ()) -> None:
        """Report every fault that is reachable from `root`, which was declared at `origin`."""
        if root in self.visited:
            return
        reached: dict[Node, tuple[Node, str, str] | None] = {root: None}
        queue = [root]
        for node in queue:
            for fault in node.faults:
                if fault.kind not in skip:
                    steps = _steps(node, reached)
                    drawing = fault.drawing or (draw(root.name, origin, steps) if steps else ())
                    self._problems.error(fault.origin or origin, fault.cause, fault.fix, drawing)
            for label, need in node.needs():
                if need.node not in reached and need.node not in self.visited:
                    name = need.node.name
                    if need.asked != need.node.key:
                        name = f"{spell(need.asked)} -> {name}"
                    reached[need.node] = (node, label, name)
                    queue.append(need.node)
        if not skip:
            self.visited.update(reached)

    def report_request(self, root: Node, origin: Origin | None) -> None:
        """Report that `root` needs the Request, where there is none."""
        steps = [(label, node.name) for label, node in scope_chain(root)]
        self._problems.error(
            origin,
            f"{root.name} runs where there is no request, but it needs the Request.",
            "Take `Request | None`, or read the site, locale and base URL from SiteContext.",
            draw(root.name, origin, steps),
        )


def _steps(node: Node, reached: dict[Node, tuple[Node, str, str] | None]) -> list[tuple[str, str]]:
    steps = []
    while step := reached[node]:
        node, label, name = step
        steps.append((label, name))
    return steps[::-1]
