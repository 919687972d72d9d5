"""Keys for signing, derived from the application's secret."""

from __future__ import annotations

import hmac

from forecourt.config.values import Config


class Keys:
    """Derives a key for each purpose. A module that uses it lists `security.secret` as a secret."""

    def __init__(self, config: Config) -> None:
        self._secrets = (*config["security.old_secrets"], config["security.secret"])

    def derive(self, purpose: str) -> list[bytes]:
        """Return the keys for `purpose`, oldest first. Sign with the last; accept any."""
        if not self._secrets[-1]:
            raise LookupError("`security.secret` is not set. Run `forecourt setup`.")
        return [
            hmac.digest(secret.encode(), purpose.encode(), "sha256") for secret in self._secrets
        ]
