"""The top level of a spec."""

from typing import Annotated, ClassVar, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from reportgen.core import INTERVAL_METHODS
from reportgen.spec.analyses import ModelSpec, Nouns, Sensitivity, Survey
from reportgen.spec.base import Section
from reportgen.spec.derive import Definitions
from reportgen.spec.exposures import Exposure, Outcome, Variable, Variables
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

MAX_EXPOSURES, MAX_OUTCOMES, MAX_MODELS = 500, 50, 4
Measure = Literal["odds-ratio", "risk-ratio", "risk-difference", "effectiveness"]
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
    is_variant: ClassVar[bool] = False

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
    outcomes: Annotated[tuple[Outcome, ...], Field(max_length=MAX_OUTCOMES)] = ()
    measure: Annotated[Measure, one_of(*get_args(Measure))] = "odds-ratio"
    models: Annotated[tuple[ModelSpec, ...], BeforeValidator(as_list), Field(max_length=MAX_MODELS)] = ()
    cluster_by: Annotated[Names, Field(max_length=10)] = ()
    survey: Survey | None = None
    nouns: Nouns = Field(default_factory=Nouns)
    subgroups: Variables = ()
    sensitivity: Annotated[tuple[Sensitivity, ...], BeforeValidator(as_list), Field(max_length=MAX_OUTCOMES)] = ()
    multiplicity: Annotated[Literal["holm", "fdr"], one_of("holm", "fdr")] | None = None
    attributable: Flag = False
    sort: Annotated[Literal["estimate", "p"], one_of("estimate", "p")] | None = None
    matched_by: Annotated[Names, Field(max_length=10)] | None = None
    firth: Flag = False
    exposures: Annotated[tuple[Exposure, ...], Field(min_length=1, max_length=MAX_EXPOSURES)]
    characteristics: Variables = ()
    characteristics_by: Label | None = None
    characteristics_compare: Annotated[Literal["smd", "p"], one_of("smd", "p")] | None = None
    flow: Annotated[tuple[Stage, ...], Field(max_length=8)] = ()
    exclusions: dict[Label, Label] = Field(default_factory=dict)
    text: AuthorText = Field(default_factory=AuthorText)
    style: Annotated[StyleName, one_of("default", "jama", "nejm", "lancet", "apa")] = "default"
    paper: Annotated[Literal["a4", "letter"], one_of("a4", "letter")] = "a4"
    css: Label | None = None
    templates: Label | None = None
    word_template: Label | None = None

    @property
    def uses_risks(self) -> bool:
        """Whether a regression must give risk ratios as well as odds ratios."""
        return self.design != "case-control" and (self.measure != "odds-ratio" or self.attributable)

    def models_of(self, exposure: Exposure) -> tuple[ModelSpec, ...]:
        if exposure.adjust_for:
            return (ModelSpec.model_construct(adjust_for=exposure.adjust_for),)
        return self.models if exposure.column else ()

    def covariates_of(self, exposure: Exposure, model: ModelSpec) -> list[Variable | Exposure]:
        """In `models`, an exposure's column enters only once, and as that exposure."""
        if exposure.adjust_for:
            return list(model.adjust_for)
        in_model = self.exposures if model.mutual else (exposure,)
        taken = {(each.column or "").casefold() for each in in_model}
        others = [each for each in in_model if each.key != exposure.key]
        return [*(variable for variable in model.adjust_for if variable.column.casefold() not in taken), *others]

    def subgroups_of(self, exposure: Exposure) -> list[Variable]:
        own = (exposure.column or "").casefold()
        return [variable for variable in self.subgroups if own and variable.column.casefold() != own]

    def firth_for(self, exposure: Exposure) -> bool:
        return self.firth if exposure.firth is None else exposure.firth
