"""Starts the app, for this machine alone unless another address is asked for."""

import os
import subprocess
import sys
from collections.abc import Sequence
from itertools import zip_longest

from drama_core._utils.locations import APP_FOLDER
from drama_core.cli import address
from drama_core.cli.precompile import precompile


def start_app(options: Sequence[str]) -> int:
    """`options` go to Streamlit."""
    try:
        precompile()
    except KeyboardInterrupt:
        return 130
    asked = _setting("server.address", "STREAMLIT_SERVER_ADDRESS", options)
    listening = address.THIS_MACHINE if asked is None else asked
    defaults = ["--server.address", listening]
    answers_as_localhost = listening in (address.THIS_MACHINE, *address.EVERY_INTERFACE) or ":" in listening
    shown = _setting("browser.serverAddress", "STREAMLIT_BROWSER_SERVER_ADDRESS", options)
    if shown is None and not answers_as_localhost:
        defaults += ["--browser.serverAddress", listening]
    print(address.notice(listening), file=sys.stderr, flush=True)

    environment = {**os.environ, address.ANNOUNCED: "1"}
    # -P keeps the current folder, which may have a `pages` of its own, off the import path.
    streamlit = [sys.executable, "-P", "-m", "streamlit"]
    command = [*streamlit, "run", str(APP_FOLDER / "app.py"), *defaults, *options]
    if os.name == "posix":
        os.execve(sys.executable, command, environment)
    return subprocess.call(command, env=environment)


def _setting(name: str, variable: str, options: Sequence[str]) -> str | None:
    """As Streamlit reads it: the last option, or else the environment variable."""
    value = os.environ.get(variable) or None
    for option, following in zip_longest(options, options[1:]):
        if option == f"--{name}":
            value = following
        elif option.startswith(f"--{name}="):
            value = option.partition("=")[2]
    return value
