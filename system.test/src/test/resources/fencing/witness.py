#!/usr/bin/env python3
"""Notes in a file, every 2 ms, that this copy runs or is active. It is slow to stop."""

import os
import signal
import time

import retile

stop_at = float("inf")


def stop_soon(*_: object) -> None:
    global stop_at
    stop_at = time.monotonic() + 0.4


token = int(os.environ["RETILE_TOKEN"])
if os.environ["RETILE_INSTANCE"] != "writer":
    tile = retile.connect()
    tile.wait_until_active()
    token = tile.context.token
signal.signal(signal.SIGTERM, stop_soon)
with open(os.environ["TRACE"], "ab", buffering=0) as trace:
    while time.monotonic() < stop_at:
        line = f"{time.monotonic_ns()} {token} {os.environ['RETILE_TILE']} {os.getpid()}\n"
        trace.write(line.encode())
        time.sleep(0.002)
