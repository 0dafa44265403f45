"""Hashes for frozen trees, which are looked up far more often than they are made."""

from typing import Any, TypeVar

T = TypeVar("T", bound=type)


def hashed_once(kind: T) -> T:
    """Let a frozen dataclass keep its hash, though not in a pickle: processes hash text apart."""
    compute: Any = kind.__hash__

    def kept(self: Any) -> int:
        found: int | None = self._hash
        if found is None:
            found = vars(self)["_hash"] = compute(self)
        return found

    def state(self: Any) -> dict[str, Any]:
        return {key: value for key, value in vars(self).copy().items() if key != "_hash"}

    for name, member in {"_hash": None, "__hash__": kept, "__getstate__": state}.items():
        setattr(kind, name, member)
    return kind
