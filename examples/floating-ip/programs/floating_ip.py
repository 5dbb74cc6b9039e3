#!/usr/bin/env python3
"""Holds an IPv4 address on Linux for exactly as long as this process lives.

A fenced program can be ended with SIGKILL, so it cannot count on removing the address itself. It
puts the address on a tun device, which the kernel deletes when the process ends. No packet goes
through that device: Linux answers on any interface for any address that it has.
"""

import fcntl
import os
import signal
import socket
import struct
import sys
import time
from ipaddress import IPv4Address
from pathlib import Path

import retile

# From linux/if_tun.h, linux/sockios.h and linux/if_ether.h, for x86, Arm and RISC-V.
TUNSETIFF = 0x400454CA
IFF_TUN = 0x1
SIOCSIFFLAGS = 0x8914
SIOCSIFADDR = 0x8916
IFF_UP = 0x1
ETH_P_IP = 0x0800
ETH_P_ARP = 0x0806

ANNOUNCE_SECONDS = 1.0


def interface_request(name: bytes, value: bytes) -> bytes:
    """Returns a struct ifreq."""
    return struct.pack("16s24s", name, value)


def hold(address: IPv4Address) -> None:
    """Gives this machine the address. The device's descriptor stays open until the end."""
    tun = os.open("/dev/net/tun", os.O_RDWR)
    made = fcntl.ioctl(tun, TUNSETIFF, interface_request(b"floating%d", struct.pack("H", IFF_TUN)))
    name = made[:16]
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as control:
        # A tun device is point-to-point, so the address gets the prefix /32 and no route changes.
        value = struct.pack("HH4s", socket.AF_INET, 0, address.packed)
        fcntl.ioctl(control, SIOCSIFADDR, interface_request(name, value))
        fcntl.ioctl(control, SIOCSIFFLAGS, interface_request(name, struct.pack("H", IFF_UP)))


def announce(wire: socket.socket, address: IPv4Address) -> None:
    """Sends a gratuitous ARP request, which corrects the neighbours' caches."""
    own = wire.getsockname()[4]
    ethernet = struct.pack("!6s6sH", b"\xff" * 6, own, ETH_P_ARP)
    request = struct.pack("!HHBBH", 1, ETH_P_IP, 6, 4, 1)
    wire.send(ethernet + request + own + address.packed + bytes(6) + address.packed)


def require_arp_answers(interface: str) -> None:
    """Ends the program if the interface would not answer for another device's address."""
    folder = Path("/proc/sys/net/ipv4/conf")
    mode = max(int((folder / name / "arp_ignore").read_text()) for name in ("all", interface))
    if mode not in (0, 3):
        sys.exit(f"arp_ignore is {mode} for {interface}, and must be 0 or 3")


def main() -> None:
    tile = retile.connect()
    address = IPv4Address(tile.context.settings["address"])
    interface = tile.context.settings.get("interface")
    if interface is None:
        tile.log(f"would hold {address} here, but changes nothing, as no interface is set")
        tile.ready()
        while True:
            signal.pause()

    try:
        wire = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
        wire.bind((interface, 0))
        require_arp_answers(interface)
        hold(address)
        announce(wire, address)
    except PermissionError as error:
        sys.exit(f"holding {address} takes CAP_NET_ADMIN, CAP_NET_RAW and /dev/net/tun: {error}")
    except OSError as error:
        sys.exit(f"cannot hold {address} on {interface}: {error}")
    tile.log(f"holds {address} on {interface}, with token {tile.context.token}")
    tile.ready()
    # A neighbour may have missed an announcement. An interface that is down ends the program.
    while True:
        time.sleep(ANNOUNCE_SECONDS)
        announce(wire, address)


if __name__ == "__main__":
    main()
