"""The largest upload that the server accepts, all of which it receives into memory."""

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit import config

from drama_core._utils.errors import InputError
from drama_core.experiments.scenarios.saving import MAX_FILE_BYTES

SETTING = "STREAMLIT_SERVER_MAX_UPLOAD_SIZE"
OPTION = "server.maxUploadSize"
MOST_MEGABYTES = 10**6

# Starlette would spool any upload over 1 MB to a temporary file. Zero keeps it in memory.
MultiPartParser.spool_max_size = 0
_CONFIGURED = int(st.get_option(OPTION))


def megabytes() -> int:
    """For a table. Streamlit reads the variable before it loads secrets, so a secret is read here."""
    if not (st.secrets.load_if_toml_exists() and SETTING in st.secrets):
        return _CONFIGURED
    try:
        given = float(str(st.secrets[SETTING]))
    except ValueError:
        given = 0.0
    if not (1 <= given <= MOST_MEGABYTES and given.is_integer()):
        raise InputError(
            f"Uploads are off, because the secret {SETTING} is not a whole number of megabytes "
            f"from 1 to {MOST_MEGABYTES:,}. Whoever runs the app can correct it."
        )
    return int(given)


def saved_megabytes() -> int:
    """For a saved file, which holds the largest tables as text, a third longer, and its scenarios."""
    return 3 * megabytes() // 2 + MAX_FILE_BYTES // 10**6


def apply() -> None:
    if st.get_option(OPTION) != saved_megabytes():
        config.set_option(OPTION, saved_megabytes())
