"""Random numbers from a hash, so that a seed means the same on every machine and in every release.

Python's and NumPy's generators promise no such thing.
"""

from hashlib import blake2b


def pick(count: int, *key: object) -> int:
    """One of 0 … count − 1, fixed by the key."""
    digest = blake2b("\x1f".join(map(str, key)).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "big") % count
