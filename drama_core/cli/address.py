"""Who can reach a server that listens on a given address."""

import ipaddress

THIS_MACHINE = "127.0.0.1"
EVERY_INTERFACE = ("", "0.0.0.0", "::")
ANNOUNCED = "DRAMA_ADDRESS_ANNOUNCED"  # tells the app that the command which started it has given notice


def is_private(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address.lower() == "localhost" or address.startswith("unix://")


def notice(address: str) -> str:
    if is_private(address):
        return "DRAMA Explorer is open to this machine only. To let others in, add --server.address 0.0.0.0."
    where = "every network interface" if address in EVERY_INTERFACE else address
    return (
        f"DRAMA Explorer is open to other machines: it listens on {where}, with no password. "
        f"To keep it to this machine, start it with --server.address {THIS_MACHINE}."
    )
