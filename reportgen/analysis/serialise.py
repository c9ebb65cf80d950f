"""results.json, written and read."""

import dataclasses
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from pydantic import TypeAdapter, ValidationError

from reportgen.analysis.results import SCHEMA_VERSION, Results
from reportgen.errors import InputError, Problem

MAX_STORED_BYTES = 200_000_000
STORED_DIGITS = 12
# These come from the difference of two large sums, which leaves fewer digits sound.
_FEWER_DIGITS = dict.fromkeys(("statistic", "p", "log10_p", "actual_level", "f_prime"), 10)
Model = TypeVar("Model")


def plain(value: Any) -> Any:
    """A model as JSON values, with infinity as a string."""
    if dataclasses.is_dataclass(value):
        return {
            field.name: plain(item)
            for field in dataclasses.fields(value)
            if field.metadata.get("serialised", True)
            and ((item := getattr(value, field.name)) is not None or field.default is not None)
        }
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return str(value) if math.isinf(value) else value + 0.0  # the sum turns −0 into 0
    return value


def _without_noise(value: Any, digits: int = STORED_DIGITS) -> Any:
    """Processors disagree in the last digits of a float, and a committed file should not."""
    if isinstance(value, dict):
        return {key: _without_noise(item, _FEWER_DIGITS.get(key, STORED_DIGITS)) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_noise(item) for item in value]
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value


def dumps(value: Any) -> bytes:
    return (json.dumps(_without_noise(plain(value)), indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(name)


def load_versioned(content: bytes, path: Path, model: type[Model], version_key: str, version: int) -> Model:
    """Read a stored file. A later format that changes a key migrates older versions here."""
    remedy = "build it again"
    try:
        value = json.loads(content, parse_constant=_refuse_constant)
    except (ValueError, RecursionError) as error:
        raise InputError(Problem(path, getattr(error, "lineno", 1), f"this is not strict JSON; {remedy}")) from None
    found = value.get(version_key) if isinstance(value, dict) else None
    if not isinstance(found, int) or found < 1:
        raise InputError(Problem(path, 1, f"it has no '{version_key}', so reportgen did not write it; check the path"))
    if found > version:
        message = (
            f"it has the newer format version {found}, and this reportgen reads up to {version}; upgrade reportgen"
        )
        raise InputError(Problem(path, 1, message))
    try:
        return TypeAdapter(model).validate_python(value)
    except ValidationError as error:
        where = ".".join(map(str, error.errors()[0]["loc"])) or "the top level"
        raise InputError(Problem(path, 1, f"it is damaged at {where}; {remedy}")) from None


def load_results(content: bytes, path: Path) -> Results:
    return load_versioned(content, path, Results, "schema_version", SCHEMA_VERSION)
