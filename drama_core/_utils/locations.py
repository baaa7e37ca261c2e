"""Where the app and its assets are."""

from pathlib import Path

_ROOT = Path(__file__).resolve().parents[2]
# A wheel keeps app.py, pages and assets together in drama_app; a checkout has them at the top.
APP_FOLDER = _ROOT / "drama_app" if (_ROOT / "drama_app").is_dir() else _ROOT
ASSETS = APP_FOLDER / "assets"
