"""One cron tick: `python pub/cron.py [--group NAME]`, every minute. It is no WSGI application."""

import argparse
import os
import sys
from pathlib import Path


def main() -> int:
    if "GATEWAY_INTERFACE" in os.environ:  # A web server has taken this file for a CGI script.
        print("Status: 404 Not Found\n")
        return 1
    parser = argparse.ArgumentParser(description="Run the jobs that are due.")
    parser.add_argument("--group", help="run only the jobs of this group")
    group = parser.parse_args().group
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

    from app.bootstrap import bootstrap

    from forecourt_cron import Cron

    try:
        return bootstrap.run(Cron, group=group)
    finally:
        bootstrap.close()


if __name__ == "__main__":
    sys.exit(main())
