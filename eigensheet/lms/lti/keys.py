"""The tool's own keys. The first signs, and the one before it is still published."""

import json
import secrets
import time
from typing import Any


class ToolKeys:
    def __init__(self, stored: bytes) -> None:
        from joserfc.jwk import RSAKey

        self._keys = [RSAKey.import_key(each) for each in json.loads(stored)["keys"]]

    def published(self) -> dict[str, Any]:
        return {"keys": [key.as_dict(private=False) for key in self._keys]}

    def sign(self, claims: dict[str, Any], seconds: int) -> str:
        from joserfc import jwt

        key, now = self._keys[0], int(time.time())
        # A little in the past, for a platform whose clock is behind.
        timed = {"iat": now - 5, "exp": now + seconds, "jti": secrets.token_hex(16)}
        return jwt.encode({"alg": "RS256", "kid": key.kid}, claims | timed, key)


def with_new_key(stored: bytes | None) -> bytes:
    from joserfc.jwk import RSAKey

    key = RSAKey.generate_key(2048, {"alg": "RS256", "use": "sig"}, auto_kid=True)
    earlier = json.loads(stored)["keys"][:1] if stored else []
    return json.dumps({"keys": [key.as_dict(private=True), *earlier]}).encode()
