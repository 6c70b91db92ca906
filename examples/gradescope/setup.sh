#!/usr/bin/env bash
# Gradescope runs this once, as root, when it builds the image. The zip has been unpacked into /autograder/source.
set -euo pipefail
apt-get update
apt-get install --yes python3-venv
python3 -m venv /opt/cocor
/opt/cocor/bin/pip install --no-index /autograder/source/cocor-*.whl
