"""Writes a project of many modules, each with ten services and a little of everything else."""

from pathlib import Path

from benchmarks.exchange import Call

SERVICES = 10

_SERVICE = """
class Service{number}:
    def __init__(self, source: {source}, config: Config, step: int = 1) -> None:
        self.source = source
        self.step = step

    def value(self) -> int:
        return self.source.value() + self.step
"""
_SERVICES = """
from typing import Protocol

from forecourt import Config, Event
{imports}

class Counter(Protocol):
    def value(self) -> int: ...

class Zero:
    def value(self) -> int:
        return 0

class Bonus:
    def after_value(self, subject: Counter, result: int) -> int:
        return result + 100

class Observer:
    def __init__(self, counter: Counter) -> None:
        self.counter = counter

    def execute(self, event: Event) -> None:
        self.counter.value()
{services}
"""
_FILES = {
    "__init__.py": "",
    "etc/module.toml": "depends = {depends}",
    "etc/config.toml": "[{name}]\nstep = 2",
    "etc/di.toml": """
[preferences]
"{name}.services:Counter" = "{name}.services:Service{last}"

[types."{name}.services:Service{last}".arguments]
step = {{ config = "{name}.step" }}
""",
    "etc/events.toml": '[{name}_changed]\nrecount = {{ class = "{name}.services:Observer" }}',
    "etc/frontend/di.toml": """
[types."{name}.services:Counter".plugins]
bonus = {{ class = "{name}.services:Bonus" }}
""",
    "etc/frontend/routes.toml": 'front_name = "{name}"',
    "controllers/frontend/index.py": """
from forecourt import Action, Raw
from {name}.services import Counter

class Index(Action):
    def __init__(self, counter: Counter) -> None:
        self.counter = counter

    def execute(self) -> Raw:
        return Raw(str(self.counter.value()))
""",
    "services.py": _SERVICES,
}


def write(root: Path, modules: int) -> Call:
    """Return a request for the last module. The modules form a binary tree of dependencies."""
    for index in range(modules):
        name, parent = f"part{index}", f"part{(index - 1) // 2}"
        sources = ["Parent" if index else "Zero", *(f"Service{n}" for n in range(SERVICES - 1))]
        values = {
            "name": name,
            "last": SERVICES - 1,
            "depends": [parent] if index else [],
            "imports": f"from {parent}.services import Counter as Parent" if index else "",
            "services": "".join(
                _SERVICE.format(number=number, source=source)
                for number, source in enumerate(sources)
            ),
        }
        for file, text in _FILES.items():
            path = root / "modules" / name / file
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text.format(**values))
    right = str(modules.bit_length() * (SERVICES + 1 + 100)).encode()
    return Call(f"/part{modules - 1}", lambda answer: answer.body == right)
