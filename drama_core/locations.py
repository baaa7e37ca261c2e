"""Where the app and its assets are."""

from pathlib import Path

APP_FOLDER = Path(__file__).resolve().parent.parent
ASSETS = APP_FOLDER / "assets"
