from pathlib import Path

ROOT = Path(__file__).parents[1]
SAVED = ROOT / "tests/experiments/scenarios/saved"
PUBLIC_DATA = ROOT.parent / "shared" / "data"  # third-party files, which a plain clone lacks
