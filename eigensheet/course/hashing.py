"""A short hash of plain values, which is the same in every release."""

import os
from hashlib import blake2b

import msgspec


def digest(*values: object) -> str:
    encoded = msgspec.json.encode(values, order="sorted", enc_hook=os.fspath)
    return blake2b(encoded, digest_size=8).hexdigest()
