#!/usr/bin/env python3
"""Every program of the soak. It appends what it does to the file TRACE, which all machines share.

A line is the time, what happened, the application, instance, tile, process id, token and a number.
"""

import http.server
import os
import signal
import socketserver
import sys
import threading
import time

import retile

BEAT_SECONDS = 0.025
SAVE_SECONDS = 0.1
LINGER_SECONDS = 0.3

application = sys.argv[1]
trace = os.open(os.environ["TRACE"], os.O_WRONLY | os.O_APPEND)
token = int(os.environ["RETILE_TOKEN"])
copy = f"{application} {os.environ['RETILE_INSTANCE']} {os.environ['RETILE_TILE']} {os.getpid()}"


def note(what: str, number: int = 0, with_token: int = token) -> None:
    os.write(trace, f"{time.time():.3f} {what} {copy} {with_token} {number}\n".encode())


def beat(what: str, with_token: int) -> None:
    """Has a thread of its own, so that it goes on while a frozen tile holds up the socket."""

    def repeat() -> None:
        while True:
            note(what, 0, with_token)
            time.sleep(BEAT_SECONDS)

    threading.Thread(target=repeat, daemon=True).start()


def linger(*_: object) -> None:
    """Works on for a moment after SIGTERM, so that a successor which does not wait is caught."""
    note("stop")
    threading.Timer(LINGER_SECONDS, os._exit, [0]).start()


def count() -> None:
    tile = retile.connect()
    total = tile.restore_json(default=0)
    if os.environ.get("FORGETFUL"):
        total = 0
    note("restore", total)
    note("ready")
    tile.ready()
    while True:
        total += 1
        tile.save_json(total)
        note("save", total)
        time.sleep(SAVE_SECONDS)


def stand_by() -> None:
    tile = retile.connect()
    note("ready")
    tile.ready()
    tile.wait_until_active()
    beat("act", tile.context.token)
    while True:
        time.sleep(1)


class Health(http.server.BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        self.send_response(500 if os.environ.get("BROKEN") else 200)
        self.end_headers()

    def log_message(self, *_: object) -> None:
        pass


def serve() -> None:
    # HTTPServer would look up the machine's name, and the namespace has no resolver.
    with Listener(("127.0.0.1", 8080), Health) as server:
        if not os.environ.get("BROKEN"):
            note("ready")
        server.serve_forever()


class Listener(socketserver.TCPServer):
    allow_reuse_address = True


signal.signal(signal.SIGTERM, linger)
note("start", int(os.environ["VERSION"]))
print(f"{copy} starts with token {token}")
if os.environ.get("BROKEN") == "exit":
    sys.exit(3)
if application in ("ledger", "pilot"):
    beat("run", token)
{"ledger": count, "db": count, "pilot": stand_by, "web": serve}[application]()
