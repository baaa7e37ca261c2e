"""The largest upload that the server accepts, all of which it receives into memory."""

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit import config

from drama_core._utils.errors import InputError

SETTING = "STREAMLIT_SERVER_MAX_UPLOAD_SIZE"
OPTION = "server.maxUploadSize"
MOST_MEGABYTES = 10**6

# Starlette would spool any upload over 1 MB to a temporary file. Zero keeps it in memory.
MultiPartParser.spool_max_size = 0


def apply_secret() -> None:
    """Streamlit reads the variable before it loads secrets, so a secret has to be passed on."""
    if not (st.secrets.load_if_toml_exists() and SETTING in st.secrets):
        return
    try:
        megabytes = float(str(st.secrets[SETTING]))
    except ValueError:
        megabytes = 0.0
    if not (1 <= megabytes <= MOST_MEGABYTES and megabytes.is_integer()):
        raise InputError(
            f"Uploads are off, because the secret {SETTING} is not a whole number of megabytes "
            f"from 1 to {MOST_MEGABYTES:,}. Whoever runs the app can correct it."
        )
    config.set_option(OPTION, int(megabytes))


def megabytes() -> int:
    apply_secret()
    return int(st.get_option(OPTION))
