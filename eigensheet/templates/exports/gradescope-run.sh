#!/usr/bin/env bash
# Gradescope runs this on each submission.
set -euo pipefail
root=${AUTOGRADER_ROOT:-/autograder}
cd "$root/source"
venv/bin/python -m eigensheet.course.autograder "$root"
