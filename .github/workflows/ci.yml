# This workflow has not been run on GitHub. The script that it calls is made for a fresh Debian machine.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    # Ubuntu has no chromium-headless-shell package.
    container: debian:12
    timeout-minutes: 90
    steps:
      # Without git, the checkout is a plain folder, and the install from a git URL cannot be checked.
      - run: apt-get update && apt-get install -y ca-certificates git python3
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      # Debian 12 has no Python 3.14, so the script fetches it with micromamba.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: .ci/run
