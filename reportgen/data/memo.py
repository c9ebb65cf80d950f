"""Work that several analyses of the same rows would each repeat."""

from collections.abc import Callable
from typing import Generic, TypeVar

Result = TypeVar("Result")


class Memo(Generic[Result]):
    """The results for the last few keys. Keys are compared for equality, so they need no hash."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._results: list[tuple[object, Result]] = []

    def get(self, key: object, compute: Callable[[], Result]) -> Result:
        for known, result in self._results:
            if known == key:
                return result
        del self._results[: max(0, len(self._results) + 1 - self._size)]  # first, to make room
        result = compute()
        self._results.append((key, result))
        return result
