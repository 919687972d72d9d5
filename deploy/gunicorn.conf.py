"""gunicorn's settings for a site behind deploy/nginx.conf. Its command line outranks them."""

import os

wsgi_app = "pub.index:application"
bind = "unix:/run/forecourt/gunicorn.sock"

# Each thread can hold two connections to the database, so many cores do not mean as many workers.
workers = int(os.environ.get("WEB_CONCURRENCY") or min(max(os.cpu_count() or 1, 2), 8))
worker_class = "gthread"
threads = 4

# With preloading, a reload would keep the old code and configuration.
preload_app = False
graceful_timeout = 30

# Left alone, gunicorn takes the scheme and the path from the headers of any peer on loopback or on
# a Unix socket. Only `http.trusted_proxies` is to decide who is believed.
forwarded_allow_ips = ""
forwarder_headers = ""
secure_scheme_headers: dict[str, str] = {}

# As long as nginx allows.
limit_request_line = 8190

# A worker's heartbeat must not depend on a disk, and signals are all the control that is needed.
worker_tmp_dir = "/dev/shm" if os.path.isdir("/dev/shm") else None
control_socket_disable = True
