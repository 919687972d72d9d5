"""One cron tick: `python pub/cron.py [--group NAME]`, every minute. It is no WSGI application."""

import argparse
import contextlib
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

    from forecourt import ConfigurationError
    from forecourt_cron import Cron

    try:
        from app.bootstrap import bootstrap

        with contextlib.closing(bootstrap):
            return bootstrap.run(Cron, group=group)
    except ConfigurationError as error:
        print(error, file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
