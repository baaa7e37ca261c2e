import socket
from types import SimpleNamespace

import pytest

from pages.ui.server import lan_addresses

LOCAL = "http://localhost:8501/play"
INTERFACES = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "10.0.0.9", "wlan0": "192.168.1.5"}


@pytest.fixture(autouse=True)
def laptop(monkeypatch):
    addresses = {
        name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in INTERFACES.items()
    }
    states = {name: SimpleNamespace(isup=name != "eth0") for name in INTERFACES}
    monkeypatch.setattr(lan_addresses.psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(lan_addresses.psutil, "net_if_stats", lambda: states)


@pytest.mark.parametrize(
    ("url", "listening", "hosts", "advice"),
    [
        (LOCAL, "127.0.0.1", [], "--server.address 0.0.0.0"),
        (LOCAL, "0.0.0.0", ["192.168.1.5", "172.17.0.1"], "Wi-Fi"),
        ("http://0.0.0.0:8501/play", "", ["192.168.1.5", "172.17.0.1"], "Wi-Fi"),
        ("http://[::1]:8501/play", "fd00::5", ["[fd00::5]"], "Wi-Fi"),
        ("http://192.168.1.5:8501/play", "192.168.1.5", ["192.168.1.5"], "Wi-Fi"),
    ],
)
def test_a_laptop_gives_the_addresses_that_phones_can_reach(url, listening, hosts, advice):
    urls = lan_addresses.reachable_urls(url, listening, 8501)
    assert urls == [f"http://{host}:8501/play" for host in hosts]
    assert advice in lan_addresses.advice(urls, url, listening)


def test_a_hosted_app_keeps_its_address():
    url = "https://drama.example/course/play"
    assert lan_addresses.reachable_urls(url, "127.0.0.1", 8501) == [url]
    assert lan_addresses.advice([url], url, "127.0.0.1") == ""


def test_a_laptop_on_no_network_says_so(monkeypatch):
    monkeypatch.setattr(lan_addresses.psutil, "net_if_addrs", dict)
    assert lan_addresses.reachable_urls(LOCAL, "0.0.0.0", 8501) == []
    assert "no network" in lan_addresses.advice([], LOCAL, "0.0.0.0")
