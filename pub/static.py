"""Static files alone, for a web server to fall back on: `gunicorn pub.static:application`."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from app.bootstrap import bootstrap
from forecourt import StaticResource

application = bootstrap.create_application(StaticResource)
