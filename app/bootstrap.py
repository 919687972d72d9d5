"""Starts this site. Every entry point, and the `forecourt` command, takes `bootstrap` from here."""

import os
import time
from pathlib import Path

from forecourt import Bootstrap

os.umask(0o022)
os.environ["TZ"] = "UTC"
time.tzset()

bootstrap = Bootstrap.create(Path(__file__).resolve().parent.parent)
