"""Put the pages behind waitress."""

import errno
import logging
import select
import socket
from typing import Any

from flask import Flask
from waitress import server

from eigensheet.errors import InputError
from eigensheet.web.security import LARGEST_REQUEST, hide_tokens

THREADS = 4
# Under the usual limit of 1024 open files, and of 512 sockets where there is no poll (Windows).
CONNECTIONS = 900 if hasattr(select, "poll") else 500


def listen(host: str, port: int) -> socket.socket:
    """Take the address before any other work, so that a busy port is told at once."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use, perhaps by another `eigensheet serve`. "
                "Stop that, or choose another with --port."
            ) from None
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Check --host and --port."
        ) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if host in ("0.0.0.0", "::"):
        host = socket.gethostname()
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def create_server(app: Flask, listener: socket.socket, prefix: str = "") -> Any:
    """A server to `run`, with its pages under the path `prefix`."""
    logging.getLogger("waitress").addFilter(hide_tokens)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is no news
    return server.create_server(
        app,
        sockets=[listener],
        threads=THREADS,
        url_prefix=prefix,
        ident="Eigensheet",
        # Browsers hold idle connections open, so a class needs many, and they must not linger.
        connection_limit=CONNECTIONS,
        asyncore_use_poll=True,
        channel_timeout=20,
        cleanup_interval=5,
        max_request_header_size=LARGEST_REQUEST,
        # The pages refuse far less, politely. Past this, the body is not even received.
        max_request_body_size=8 * LARGEST_REQUEST,
    )
