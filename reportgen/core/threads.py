"""Keeping the last digits of a result independent of the number of cores."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _libraries() -> Any:
    import numpy  # noqa: F401  # only a library that is loaded can be limited

    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """BLAS would split a long sum among its threads. On matrices as narrow as these, they gain nothing."""
    with _libraries().limit(limits=1, user_api="blas"):
        yield
