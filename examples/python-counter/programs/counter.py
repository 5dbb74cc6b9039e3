#!/usr/bin/env python3
"""Counts, and goes on from the same number wherever it runs next."""

import time

import retile

tile = retile.connect()
count = tile.restore_json(default=0)
tile.ready()
while True:
    count += 1
    tile.save_json(count)
    tile.log(f"count {count}")
    time.sleep(float(tile.context.settings["seconds"]))
