"""The top level of a spec."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from reportgen.core import INTERVAL_METHODS
from reportgen.spec.base import Section
from reportgen.spec.derive import Definitions
from reportgen.spec.exposures import Exposure, Outcome, Variables
from reportgen.spec.parsing import expand_methods
from reportgen.spec.scalars import (
    Flag,
    Label,
    Level,
    Method,
    Names,
    Prose,
    Total,
    Version,
    as_list,
    one_of,
)
from reportgen.spec.source import Data

MAX_EXPOSURES = 500
Design = Literal["case-control", "cohort", "cross-sectional"]
StyleName = Literal["default", "jama", "nejm", "lancet", "apa"]


class Stage(Section):
    """A count of people before the data were assembled; `reason` says why some did not reach the next stage."""

    example = "{label: invited, count: 80, reason: did not reply}"
    synonyms: ClassVar[dict[str, str]] = {"n": "count"}

    label: Label
    count: Total
    reason: Label | None = None


class Passage(Section):
    """Markdown, inline or in a file beside the spec."""

    shorthand = "markdown"

    markdown: Prose | None = None
    file: Label | None = None

    @property
    def file_name(self) -> str | None:
        """A lone word that ends in .md is a file name too."""
        text = self.markdown or ""
        return text if text.lower().endswith((".md", ".markdown")) and len(text.split()) == 1 else self.file

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.markdown is None) == (self.file is None):
            raise ValueError("needs either text, or {file: name.md}")
        return self


class AuthorText(Section):
    """The STROBE sections that only the author can write."""

    example = "background: Some text."
    synonyms: ClassVar[dict[str, str]] = {"generalizability": "generalisability", "eligibility": "participants"}

    abstract: Passage | None = None
    background: Passage | None = None
    objectives: Passage | None = None
    design: Passage | None = None
    setting: Passage | None = None
    participants: Passage | None = None
    matching: Passage | None = None
    variables: Passage | None = None
    measurement: Passage | None = None
    bias: Passage | None = None
    study_size: Passage | None = None
    quantitative_variables: Passage | None = None
    loss_to_follow_up: Passage | None = None
    sampling: Passage | None = None
    confounders: Passage | None = None
    statistical_methods: Passage | None = None
    participation: Passage | None = None
    characteristics: Passage | None = None
    missing_data: Passage | None = None
    follow_up: Passage | None = None
    results: Passage | None = None
    key_results: Passage | None = None
    limitations: Passage | None = None
    interpretation: Passage | None = None
    generalisability: Passage | None = None
    funding: Passage | None = None
    sources: Passage | None = None


class Study(Section):
    """A reportgen study spec."""

    example = "'title: …', 'design: …' and 'exposures: …' on lines of their own (reportgen init writes an example)"

    spec_version: Version = 1
    title: Label
    authors: Names = ()
    date: Label | None = None
    design: Annotated[Design, one_of("case-control", "cohort", "cross-sectional")]
    confidence_level: Level = 0.95
    methods: Annotated[
        tuple[Method, ...],
        BeforeValidator(as_list, json_schema_input_type=list[Method] | Method),
        AfterValidator(expand_methods),
    ] = tuple(INTERVAL_METHODS)
    coverage: Flag = False
    data: Data | None = None
    derive: Definitions = Field(default_factory=dict)
    outcome: Outcome = Field(default_factory=Outcome)
    matched_by: Annotated[Names, Field(max_length=10)] | None = None
    firth: Flag = False
    exposures: Annotated[tuple[Exposure, ...], Field(min_length=1, max_length=MAX_EXPOSURES)]
    characteristics: Variables = ()
    flow: Annotated[tuple[Stage, ...], Field(max_length=8)] = ()
    text: AuthorText = Field(default_factory=AuthorText)
    style: Annotated[StyleName, one_of("default", "jama", "nejm", "lancet", "apa")] = "default"
    paper: Annotated[Literal["a4", "letter"], one_of("a4", "letter")] = "a4"
    css: Label | None = None
    templates: Label | None = None
