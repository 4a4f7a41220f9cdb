"""The address under which a reverse proxy offers the service."""

from typing import NamedTuple, Self
from urllib.parse import urlsplit

from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted

_USUAL_PORTS = {"http": 80, "https": 443}


class Public(NamedTuple):
    """`https://example.org/kg/` has the `origin` `https://example.org` and the `prefix` `/kg`."""

    origin: str = ""
    name: str = ""
    prefix: str = ""

    @classmethod
    def of(cls, url: str | None) -> Self:
        if not url:
            return cls()
        try:
            parts = urlsplit(url.strip())
            name, port = (parts.hostname or "").encode("idna").decode(), parts.port
            is_plain = not (parts.query or parts.fragment or "@" in parts.netloc or "%" in url)
            if not (name and is_plain and parts.scheme in _USUAL_PORTS):
                raise ValueError(url)
        except ValueError:
            raise SettingsError(
                f"{option('public_url')} must be an address like https://example.org/kg, not "
                f"{quoted(url)}."
            ) from None
        host = f"[{name}]" if ":" in name else name
        host += f":{port}" * (port not in (None, _USUAL_PORTS[parts.scheme]))
        return cls(f"{parts.scheme}://{host}", name, parts.path.rstrip("/"))

    def inner(self, path: str) -> str:
        """A request's path without the prefix, which a proxy may or may not have taken off."""
        return path.removeprefix(self.prefix) if f"{path}/".startswith(f"{self.prefix}/") else path
