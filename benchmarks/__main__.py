"""`python -m benchmarks`: moves into the peers' environment, and runs the command there."""

import os
import subprocess
import sys
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
ENVIRONMENT = CHECKOUT / ".venv-bench"
PYTHON = ENVIRONMENT / "bin/python"
REQUIREMENTS = CHECKOUT / "benchmarks/requirements.txt"


def install() -> None:
    wanted = REQUIREMENTS.read_bytes() + (CHECKOUT / "setup.cfg").read_bytes()
    installed = ENVIRONMENT / "installed"
    if installed.exists() and installed.read_bytes() == wanted:
        return
    print(f"Installing the peers into {ENVIRONMENT.name}", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*pip, "--editable", CHECKOUT, "--requirement", REQUIREMENTS]).returncode:
        sys.exit(f"pip failed, as it says above. Remove {ENVIRONMENT.name} to start afresh.")
    installed.write_bytes(wanted)


if __name__ == "__main__":
    if Path(sys.prefix).resolve() != ENVIRONMENT.resolve():
        install()
        os.chdir(CHECKOUT)
        os.execv(PYTHON, [str(PYTHON), "-m", "benchmarks", *sys.argv[1:]])

    from benchmarks.command import main

    main()
