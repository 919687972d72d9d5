"""The site: `gunicorn pub.index:application`."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from app.bootstrap import bootstrap
from forecourt import Http

application = bootstrap.create_application(Http)
