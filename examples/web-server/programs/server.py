#!/usr/bin/env python3
"""Answers each request with the name of its tile. It needs nothing of Retile but one variable."""

import os
import socket
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer


class Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        page = f"Served by tile {os.environ['RETILE_TILE']}\n".encode()
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "text/plain; charset=utf-8")
        self.send_header("Content-Length", str(len(page)))
        self.end_headers()
        self.wfile.write(page)

    def log_request(self, code: object = "-", size: object = "-") -> None:
        """Logs nothing, as the health check would add a line each second."""


class Server(ThreadingTCPServer):
    allow_reuse_address = True
    daemon_threads = True

    def server_bind(self) -> None:
        # The demo's tiles share a machine, and in a planned move the new copy starts first.
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        super().server_bind()


host, port = os.environ["HOST"], int(os.environ["PORT"])
with Server((host, port), Handler) as server:
    print(f"serving on {host}:{port}", flush=True)
    server.serve_forever()
