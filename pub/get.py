"""Stored files under /media/: `gunicorn pub.get:application`. pub/index.py serves them too."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from app.bootstrap import bootstrap
from forecourt_media import Media

application = bootstrap.create_application(Media)
