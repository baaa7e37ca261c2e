"""The links by which other devices can reach this server, found without asking the network."""

import ipaddress
import socket
from urllib.parse import urlsplit

import psutil

from drama_core.cli.address import EVERY_INTERFACE, is_private

VIRTUAL = (
    "docker",
    "br-",
    "veth",
    "virbr",
    "vmnet",
    "vmware",
    "vbox",
    "tun",
    "utun",
    "tap",
    "wg",
    "tailscale",
)


def own_addresses() -> list[str]:
    """This machine's IPv4 addresses, with those of containers and tunnels last."""
    try:
        working = {name for name, state in psutil.net_if_stats().items() if state.isup}
        interfaces = psutil.net_if_addrs()
    except OSError:
        return []
    found = [
        (name.lower().startswith(VIRTUAL), ipaddress.ip_address(each.address))
        for name, addresses in interfaces.items()
        for each in addresses
        if name in working and each.family == socket.AF_INET
    ]
    found.sort(key=lambda entry: entry[0] or entry[1].is_link_local)
    return [str(address) for _, address in found if not address.is_loopback]


def reachable_urls(url: str, listening: str, port: int) -> list[str]:
    """This browser's `url` for other devices, likeliest first. There are none if they cannot connect."""
    parts = urlsplit(url)
    host = parts.hostname or ""
    if not (is_private(host) or host in EVERY_INTERFACE or host.endswith(".localhost")):
        return [url]
    if is_private(listening):
        return []
    hosts = own_addresses() if listening in EVERY_INTERFACE else [listening]
    return [
        parts._replace(netloc=f"[{each}]:{port}" if ":" in each else f"{each}:{port}").geturl()
        for each in hosts
    ]


def _on_a_local_network(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return not ipaddress.ip_address(host).is_global
    except ValueError:
        return host.endswith(".local") or "." not in host


def advice(urls: list[str], url: str, listening: str) -> str:
    """What the room must do to reach `urls`, as Markdown."""
    if urls == [url] and not _on_a_local_network(url):
        return ""
    if urls:
        return "Phones must be on this computer's Wi-Fi. If that fails, put it and them on a phone's hotspot."
    if is_private(listening):
        return (
            "**Phones cannot reach this link:** the app is open to this computer only. Restart it with "
            '`make run OPTIONS="--server.address 0.0.0.0"` or `drama --server.address 0.0.0.0`, '
            "and open a room again."
        )
    return "**Phones cannot reach this link:** this computer is on no network. Join their Wi-Fi, and reload."
