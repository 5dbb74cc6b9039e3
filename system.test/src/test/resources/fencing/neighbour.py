"""Runs in a namespace of FencingIT: `serve NAME` on a host, and `ask ADDRESS` on the client."""

import select
import socket
import struct
import sys
import time

PORT = 7
ETH_P_ARP = 0x0806


def serve(name: str) -> None:
    """Answers with the host's name, on any address that it has."""
    server = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    server.bind(("", PORT))
    while True:
        server.sendto(name.encode(), server.recvfrom(1)[1])


def ask(address: str) -> None:
    """Prints each change in which hosts claim the address, and in which one a datagram reaches."""
    wire = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
    wire.bind(("wire", ETH_P_ARP))
    client = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    # The answers go to a made-up hardware address, so they teach this host's kernel nothing.
    asker = bytes.fromhex("020000000099")
    request = b"\xff" * 6 + asker + struct.pack("!HHHBBH", ETH_P_ARP, 1, 0x0800, 6, 4, 1)
    request += asker + bytes(10) + socket.inet_aton(address)
    shown = None
    while True:
        wire.send(request)
        client.sendto(b"?", (address, PORT))
        time.sleep(0.005)
        claims, reached = set(), set()
        while waiting := select.select([wire, client], [], [], 0)[0]:
            data = waiting[0].recv(100)
            if waiting[0] is client:
                reached.add(data.decode())
            elif data.startswith(asker):
                claims.add(str(data[11]))
        line = f"claimed by [{' '.join(sorted(claims))}], reached [{' '.join(sorted(reached))}]"
        if line != shown:
            print(line, flush=True)
            shown = line


{"serve": serve, "ask": ask}[sys.argv[1]](sys.argv[2])
