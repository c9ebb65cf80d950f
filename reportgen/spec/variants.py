"""Further outcomes and sensitivity analyses, each as a study of its own."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from reportgen.spec.analyses import ModelSpec, Sensitivity
from reportgen.spec.exposures import Exposure, Outcome
from reportgen.spec.selectors import Selector
from reportgen.spec.study import Study


class VariantStudy(Study):
    """A model that its people cannot support gives a reason in its own rows, and does not stop the build."""

    is_variant: ClassVar[bool] = True

    unmodelled: tuple[str, ...] = ()  # exposures that stay out of `models`, though their own model is now empty

    def models_of(self, exposure: Exposure) -> tuple[ModelSpec, ...]:
        return () if exposure.key in self.unmodelled else super().models_of(exposure)


@dataclass(frozen=True)
class Variant:
    study: Study
    sensitivity: Sensitivity | None = None
    include: Mapping[str, Selector] = field(default_factory=dict)  # on top of data.include


def _with_outcome(study: Study, outcome: Outcome) -> Study:
    own = (outcome.column or "").casefold()
    exposures = tuple(e for e in study.exposures if e.column and e.column.casefold() != own)
    subgroups = tuple(variable for variable in study.subgroups if variable.column.casefold() != own)
    changes = {"outcome": outcome, "exposures": exposures, "subgroups": subgroups, "coverage": False}
    emptied = dict.fromkeys(("outcomes", "sensitivity", "characteristics"), ())
    return VariantStudy.model_construct(study.model_fields_set, **dict(study) | changes | emptied)


def _adjusted_anew(study: Study, change: Sensitivity) -> Study:
    """The leading model keeps its id, and whether it is mutual."""
    leading = study.models[-1] if study.models else ModelSpec.model_construct()
    model = leading.model_copy(update={"adjust_for": change.adjust_for, "label": None})

    def exposure(own: Exposure) -> Exposure:
        others = tuple(v for v in model.adjust_for if v.column.casefold() != (own.column or "").casefold())
        return own.model_copy(update={"adjust_for": others if own.adjust_for else ()})

    exposures = tuple(map(exposure, study.exposures))
    emptied = (
        old.key for old, new in zip(study.exposures, exposures, strict=True) if old.adjust_for and not new.adjust_for
    )
    models = (model,) if model.adjust_for or model.mutual else ()
    return study.model_copy(update={"models": models, "exposures": exposures, "unmodelled": tuple(emptied)})


def variants(study: Study) -> Iterator[Variant]:
    for outcome in study.outcomes[1:]:
        yield Variant(_with_outcome(study, outcome))
    for change in study.sensitivity:
        outcome = change.outcome.model_copy(update={"id": study.outcome.key}) if change.outcome else study.outcome
        changed = _with_outcome(study, outcome).model_copy(update={"subgroups": ()})
        yield Variant(changed if change.adjust_for is None else _adjusted_anew(changed, change), change, change.include)


def count_fits(study: Study) -> int:
    studies = [study, *(variant.study for variant in variants(study))]
    return sum(len(each.models_of(e)) + len(each.subgroups_of(e)) for each in studies for e in each.exposures)
