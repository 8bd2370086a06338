"""Skip a test whose tool is missing, except where every tool is meant to be there."""

import os

import pytest


def needs(condition, reason):
    if condition:
        return
    if os.environ.get("EIGENSHEET_NO_SKIPS"):
        pytest.fail(f"EIGENSHEET_NO_SKIPS is set, and this test would be skipped: {reason}")
    pytest.skip(reason)
