"""Who may ask what: API keys once any was made, and until then this machine alone."""

import ipaddress
import re
from collections.abc import Iterable, Mapping
from typing import Any

from stress_strength.problems import ProblemError
from stress_strength.settings import Settings
from stress_strength.storage.keys import Scope, digest_of, state_of

Headers = dict[bytes, bytes]

KEYED_PATHS = ("/v1", "/metrics")
_HOST = re.compile(r"(?:\[([^\]]+)\]|([^:]+))(?::\d+)?")
_READING = ("GET", "HEAD", "OPTIONS")
_STORING_NOTHING = ("/v1/reliability", "/v1/reliability/batch", "/v1/reliability/charts")
_MAKE_A_KEY = "To serve others, make a key with `stress-strength keys create NAME`."


def is_loopback(host: str) -> bool:
    if host in ("127.0.0.1", "localhost"):
        return True
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return False
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


class Access:
    """Holds every key in memory, so that a request costs no query. `Watcher` keeps them fresh."""

    def __init__(self, settings: Settings) -> None:
        self._origins = settings.cors_origins
        self._listens_locally = is_loopback(settings.host)
        self._keys: dict[str, Mapping[Any, Any]] = {}
        self._is_open = False

    def load(self, keys: Iterable[Mapping[Any, Any]]) -> None:
        self._keys = {key["digest"]: key for key in keys}
        # Revoked and expired keys count: losing the last key must not open the service.
        self._is_open = self._listens_locally and not self._keys

    def check(self, method: str, path: str, headers: Headers, client: str) -> str | None:
        """The name of the caller's key, if one is needed. Raises the refusal otherwise."""
        if self._is_open:
            self._require_local(headers, client)
            return None
        if not path.startswith(KEYED_PATHS):
            return None
        key = self._key_in(headers)
        if key["scope"] != Scope.WRITE and method not in _READING and path not in _STORING_NOTHING:
            raise ProblemError(403, "read_only_key", "This key may only read. Use a write key.")
        return str(key["name"])

    def _key_in(self, headers: Headers) -> Mapping[Any, Any]:
        scheme, _, secret = headers.get(b"authorization", b"").partition(b" ")
        if scheme.lower() != b"bearer":
            raise _unauthorized("key_required", "Send an API key as `Authorization: Bearer KEY`.")
        key = self._keys.get(digest_of(secret.strip()))
        if key is None:
            raise _unauthorized("invalid_key", "This API key is unknown. Check that it is whole.")
        if (state := state_of(key)) != "active":
            raise _unauthorized("invalid_key", f"This API key is {state}. Ask for a new one.")
        return key

    def _require_local(self, headers: Headers, client: str) -> None:
        """A web page can make a browser call loopback, under its own origin or its own name."""
        host = headers.get(b"host", b"localhost").decode("latin-1").lower()
        name = _HOST.fullmatch(host)
        if not (name and is_loopback(name[1] or name[2]) and is_loopback(client)):
            detail = f"With no API keys, only this machine is served, as localhost. {_MAKE_A_KEY}"
            raise ProblemError(403, "foreign_host", detail)
        if b"origin" in headers:
            origin = headers[b"origin"].decode("latin-1").lower()
            if origin == "*" or origin not in (f"http://{host}", f"https://{host}", *self._origins):
                detail = (
                    "With no API keys, pages from other origins are refused. Name the origin in "
                    f"--cors-origins. {_MAKE_A_KEY}"
                )
                raise ProblemError(403, "foreign_origin", detail)


def _unauthorized(code: str, detail: str) -> ProblemError:
    return ProblemError(401, code, detail, headers={"WWW-Authenticate": "Bearer"})
