"""What the name of a host looks like."""

import re

HOST = re.compile(r"(\[[0-9A-Fa-f:.]+\]|[A-Za-z0-9._-]+)(:[0-9]{1,5})?")
"""Its groups are the name, and the port with its colon."""
