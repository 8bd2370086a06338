"""Put the pages behind gunicorn, with a process a core, or waitress where that cannot run."""

import errno
import gc
import logging
import os
import select
import socket
import sys
import threading
from collections.abc import Callable, Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask

from eigensheet.course.workers import collect_seldom, cores
from eigensheet.errors import InputError
from eigensheet.web.request_queue import RequestQueue
from eigensheet.web.security import LARGEST_REQUEST, hide_tokens

THREADS = 16  # enough that requests which wait for an upload to be read hold nobody up
MOST_WORKERS = 16  # by default: each has its own connections to the database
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


def run(
    make_app: Callable[[], Flask],
    listener: socket.socket,
    prefix: str = "",
    *,
    workers: int | None = None,
    largest: int = 8 * LARGEST_REQUEST,
) -> None:
    """Serve until stopped. Each process makes its own app, and so its own connections."""
    if sys.platform in ("win32", "darwin") and not (workers and sys.platform == "darwin"):
        # Windows cannot fork, and some of macOS's libraries do not survive it.
        create_server(_with_chore(make_app()), listener, prefix, largest).run()
        return
    from gunicorn.app.base import BaseApplication
    from gunicorn.workers.gthread import ThreadWorker

    class Worker(ThreadWorker):  # type: ignore[misc]
        def get_thread_pool(self) -> RequestQueue:
            return RequestQueue(THREADS)

    # A browser opens connections before it needs them, and those must not hold up the queue.
    if hasattr(socket, "TCP_DEFER_ACCEPT"):
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_DEFER_ACCEPT, 30)
    options = {
        "bind": f"fd://{os.dup(listener.fileno())}",
        "workers": workers or min(cores(), MOST_WORKERS),
        "worker_class": Worker,
        "threads": THREADS,
        "worker_connections": CONNECTIONS,
        "backlog": 2048,
        "keepalive": 5,
        "timeout": 300,
        "graceful_timeout": 5,
        "loglevel": "warning",
        "forwarded_allow_ips": "",
        "control_socket_disable": True,
    }
    # The pipe closes when this process ends, even by `kill -9`, and the workers then free the port.
    watched, held = os.pipe()

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> WSGIApplication:
            os.close(held)
            threading.Thread(target=_end_with, args=(watched,), daemon=True).start()
            collect_seldom()
            return _under(prefix, _with_chore(make_app()))

    gc.freeze()  # what has been imported stays shared between the workers
    logging.getLogger("gunicorn.error").addFilter(hide_tokens)
    Application().run()


def _with_chore(app: Flask) -> Flask:
    """Start what the application does between requests, if anything."""
    if chore := app.extensions.get("chore"):
        threading.Thread(target=chore, daemon=True).start()
    return app


def _end_with(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(1)


def _under(prefix: str, app: WSGIApplication) -> WSGIApplication:
    """As waitress does it: the proxy may leave the prefix on the path, or take it off."""

    def mounted(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        path = environ["PATH_INFO"]
        if path == prefix or path.startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix)
        environ["SCRIPT_NAME"] = prefix
        return app(environ, start)

    return mounted if prefix else app


def create_server(
    app: Flask, listener: socket.socket, prefix: str = "", largest: int = 8 * LARGEST_REQUEST
) -> Any:
    """A server of one process to `run`, with its pages under the path `prefix`."""
    from waitress import server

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
        max_request_body_size=largest,
    )
