"""STROBE-style reports of 2×2 tables, from a YAML study spec."""

import warnings
from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING

from reportgen.errors import InputError, MachineError, ReportgenError
from reportgen.version import __version__

if TYPE_CHECKING:
    from pandas import DataFrame

    from reportgen.analysis.results import Results
    from reportgen.pipeline import Build
    from reportgen.spec.load import SpecSource

__all__ = ["InputError", "MachineError", "ReportgenError", "__version__", "analyse", "build"]


def analyse(spec: "SpecSource", data: "DataFrame | None" = None) -> "Results":
    """The results of a study spec, given as a path or a dict. Nothing is written.

    `data` stands in for the spec's file or database. Raises InputError for a fault in the spec or its data.
    """
    from reportgen import pipeline
    from reportgen.spec.from_dict import naming_keys

    with naming_keys(spec):
        analysed = pipeline.run_analysis(spec, frame=data)
    for message in analysed.warnings:
        warnings.warn(message, stacklevel=2)
    return analysed.results


def build(
    spec: "SpecSource",
    output: str | PathLike[str] = "outputs",
    formats: str | Iterable[str] | None = None,
    data: "DataFrame | None" = None,
) -> "Build":
    """Write the report to `output`/<the spec's stem>/, or for a dict to `output`/study/.

    Without Pango, raises MachineError after writing the rest.
    """
    from reportgen import pipeline
    from reportgen.spec.from_dict import naming_keys

    chosen = pipeline.parse_formats(formats)
    with naming_keys(spec):
        built = pipeline.run_build(pipeline.run_analysis(spec, frame=data), output, chosen)
    for message in built.warnings:
        warnings.warn(message, stacklevel=2)
    if built.failure:
        raise built.failure
    return built
