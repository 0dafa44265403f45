"""How a certificate is refused."""

from typing import Any, TypeVar

T = TypeVar("T")


class InvalidCertificate(ValueError):
    """The certificate does not establish its verdict. The message says where it fails."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise InvalidCertificate(otherwise)


def entry(record: Any, key: str, kind: type[T]) -> T:
    """One field of a JSON object, of the expected type."""
    found = record.get(key) if isinstance(record, dict) else None
    if type(found) is not kind:
        raise InvalidCertificate(f"the field {key!r} is missing, or is not a {kind.__name__}")
    return found
