"""Imports run one way, as docs/architecture.md says."""

import re
from pathlib import Path

import drama_core

LAYERS = [
    {"support", "sampling"},
    {"distributions"},
    {"model"},
    {"multisecretary", "matching", "network", "allocation"},
    {"policies"},
    {"theory"},
    {"tables"},
    {"places"},
    {"demand", "network_files"},
    {"backtesting", "scenarios"},
    {"experiments"},
    {"captions", "plots", "teaching"},
    {"hosting", "batch"},
]
RANKS = {package: rank for rank, layer in enumerate(LAYERS) for package in layer}


def test_no_package_imports_a_later_one_or_streamlit():
    root = Path(drama_core.__file__).parent
    for file in root.glob("*/**/*.py"):
        text = file.read_text(encoding="utf-8")
        used = set(re.findall(r"^\s*from drama_core\.(\w+)", text, re.MULTILINE))
        assert all(RANKS[each] <= RANKS[file.relative_to(root).parts[0]] for each in used), file
        assert not re.search(r"^\s*(from|import) streamlit", text, re.MULTILINE), file
