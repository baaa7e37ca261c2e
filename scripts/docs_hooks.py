"""Adds the front page's live figure to the manual as it is built, so that it is never out of date."""

import sys
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files


def on_files(files: Files, config: MkDocsConfig) -> None:
    sys.path.insert(0, str(Path(config.config_file_path).parent))  # MkDocs loads a hook as a lone file
    from drama_core.experiments.scenarios.presets import DEFAULT
    from drama_core.plots.design import live_design
    from pages.ui.browser.saved_figure import saved_figure

    files.append(File.generated(config, "figure.html", content=saved_figure("design", live_design(DEFAULT))))
