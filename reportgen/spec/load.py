"""A spec file to a validated study, or to every problem in it at once."""

import os
import typing
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from reportgen import textfiles
from reportgen.errors import InputError, Problem, nearest, quoted, suggestion
from reportgen.spec import combinations, consistency, yaml_tree
from reportgen.spec.base import KeyedError, Section
from reportgen.spec.consistency import Fault
from reportgen.spec.from_dict import DICT_PATH, as_yaml
from reportgen.spec.parsing import NOT_A_LIST
from reportgen.spec.study import Study
from reportgen.spec.word_template import WordTemplate, read_word_template
from reportgen.spec.yaml_tree import Location, Tree

FRAME_NAME = "DataFrame"
_FILE_KEYS = ("file", "database", "sheet", "encoding", "delimiter", "header_row", "catalog")
SpecSource = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class SideFile:
    """A file that the spec names: author text, a style sheet or a template."""

    name: str  # relative to the spec's folder
    path: Path
    content: bytes
    text: str


@dataclass(frozen=True)
class Spec:
    study: Study
    path: Path
    content: bytes
    text: str
    tree: Tree
    passages: Mapping[str, SideFile]
    css: SideFile | None
    templates: Mapping[str, SideFile]
    positions: tuple[int, ...]  # where each of the study's exposures stands in the file
    warnings: tuple[str, ...]
    frame: object = None  # a DataFrame, given in place of the spec's file or database
    word_template: WordTemplate | None = None
    moved: Mapping[str, Path] = field(default_factory=dict)  # data files that are not where the spec names them

    def problem(self, location: Location, message: str) -> Problem:
        if location[0] == "exposures":
            location = ("exposures", self.positions[int(location[1])], *location[2:])
        return Problem(self.path, self.tree.line(location), message)

    def beside(self, name: str) -> Path:
        return self.moved.get(name) or _beside(self.path, name)

    def input_paths(self) -> list[Path]:
        data, side_files = self.study.data, (*self.passages.values(), *self.templates.values(), self.css)
        files = [*([data] if self.frame is None else []), *data.join] if data else []
        named = [self.beside(name) for file in files for name in (file.file, file.catalog) if name]
        own = [] if self.path is DICT_PATH else [self.path]
        return [*own, *named, *(file.path for file in (*side_files, self.word_template) if file)]


def _beside(spec_path: Path, name: str) -> Path:
    return spec_path.parent / name.replace("\\", "/")


def name_within(folder: Path, file: Path) -> str:
    try:
        name = os.path.relpath(file, folder)
    except ValueError:  # on Windows, one is reached through a mapped drive
        name = os.path.relpath(os.path.realpath(file), os.path.realpath(folder))
    return name.replace(os.path.sep, "/")


def load(source: SpecSource, frame: object = None) -> Spec:
    """`source` is a spec's path, or its keys as a dict. `frame` is a DataFrame to use in place of its data."""
    if isinstance(source, Mapping):
        path, content = DICT_PATH, as_yaml(source)
    else:
        path, content = Path(source), textfiles.read_limited(Path(source))
    return load_content(content, path, frame)


def load_content(content: bytes, path: Path, frame: object = None, side_files: bool = True) -> Spec:
    """Without `side_files`, no text, style or template is opened: they change no number."""
    text = textfiles.decode(content, path)
    tree = yaml_tree.parse(text, path)
    if not isinstance(tree.value, dict):
        raise InputError(Problem(path, 1, f"this is not a study spec; write {Study.example}"))
    if frame is not None:
        _point_at_frame(tree, path)
    faults = list(consistency.faults(tree.value))
    try:
        study = Study.model_validate(tree.value)
    except ValidationError as error:
        faults += _explain(error.errors(), tree)
    if not faults:
        study = study.model_copy(update={"outcome": study.outcomes[0]}) if study.outcomes else study
        faults += combinations.faults(study)
    problems = tree.problems + [Problem(path, tree.line(location), message) for location, message in faults]
    if problems:
        raise InputError(*problems)

    def located(name: str, location: Location) -> tuple[str, Path] | None:
        """A file's name from the spec's folder, and its path."""
        if not side_files:
            return None
        file = _beside(path, name)
        # What is read here is printed in the report, so a spec may not reach for files elsewhere on the machine.
        if not Path(os.path.realpath(file)).is_relative_to(os.path.realpath(path.parent)):
            cause = "lies outside the spec's folder; move it beside the spec"
        elif not os.path.isfile(file):
            cause = "is not a file; give its path from the spec's folder"
        else:
            return name_within(path.parent, file), file
        problems.append(Problem(path, tree.line(location), f"{quoted(name)} {cause}"))
        return None

    def side_file(name: str, location: Location) -> SideFile | None:
        if not (found := located(name, location)):
            return None
        raw = textfiles.read_limited(found[1])
        return SideFile(*found, raw, textfiles.decode(raw, found[1]))

    passages = {
        key: found
        for key, passage in study.text
        if passage and passage.file_name and (found := side_file(passage.file_name, ("text", key)))
    }
    css = side_file(study.css, ("css",)) if study.css else None
    house_file = located(study.word_template, ("word_template",)) if study.word_template else None
    house_style = read_word_template(*house_file) if house_file else None
    templates = {}
    if study.templates and side_files:
        names = sorted(file.name for file in _beside(path, study.templates).glob("*") if file.suffix in (".j2", ".css"))
        templates = {name: found for name in names if (found := side_file(f"{study.templates}/{name}", ("templates",)))}
        if not names:
            message = f"{quoted(study.templates)} holds no .j2 or .css file; name the folder with your templates"
            problems.append(Problem(path, tree.line(("templates",)), message))
    # A drafted spec lists every usable column, and one of them then becomes the outcome.
    outcome = (study.outcome.column or "").casefold()
    own = [i for i, exposure in enumerate(study.exposures) if exposure.column and exposure.column.casefold() == outcome]
    positions = tuple(index for index in range(len(study.exposures)) if index not in own)
    if not positions:
        problems.append(
            Problem(path, tree.line(("exposures",)), "the only exposure is the outcome itself; add another")
        )
    if problems:
        raise InputError(*problems)
    message = "this is the outcome's own column, so it is not analysed as an exposure; delete it"
    warnings = tuple(str(Problem(path, tree.line(("exposures", index)), message)) for index in own)
    if (study.survey or study.cluster_by) and "methods" in study.model_fields_set:
        message = "these methods assume independent people, so none is used with clusters or a survey; delete the key"
        warnings += (str(Problem(path, tree.line(("methods",)), message)),)
    study = study.model_copy(update={"exposures": tuple(study.exposures[index] for index in positions)})
    return Spec(study, path, content, text, tree, passages, css, templates, positions, warnings, frame, house_style)


def _point_at_frame(tree: Tree, path: Path) -> None:
    """The rules about people stay, and what describes the file or database goes."""
    data = tree.value.get("data")
    kept = {key: value for key, value in data.items() if key not in _FILE_KEYS} if isinstance(data, dict) else {}
    for key in ("skip_rows", "last_row"):
        if kept.get(key):
            message = f"{key}: numbers a file's rows, which a DataFrame does not keep; drop them from the frame instead"
            tree.problems.append(Problem(path, tree.line(("data", key)), message))
    tree.value["data"] = kept | {"file": FRAME_NAME}


def _sections_in(annotation: Any) -> Iterator[type[Section]]:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _sections_in(argument)


def _section_at(location: Location) -> type[Section]:
    section: type[Section] = Study
    for key in location:
        if key in section.model_fields:
            section = next(_sections_in(section.model_fields[str(key)].annotation), section)
    return section


def _explain(errors: Iterable[Any], tree: Tree) -> Iterator[Fault]:
    errors = list(errors)
    misspelt = {
        (*error["loc"][:-1], section.synonyms.get(str(meant), meant))
        for error in errors
        if error["type"] == "extra_forbidden"
        for section in [_section_at(error["loc"][:-1])]
        for meant in [nearest(error["loc"][-1], section.allowed_keys())]
    }
    for error in errors:
        location, kind, context = error["loc"], error["type"], error.get("ctx", {})
        if isinstance(context.get("error"), KeyedError):
            location = (*location, context["error"].key)
        name = next((key for key in reversed(location) if isinstance(key, str)), "the spec")
        section = _section_at(location[:-1])
        if kind == "extra_forbidden":
            yield location, _unknown_key(name, section, error["input"])
        elif kind == "missing":
            if location not in misspelt:
                example = "" if section is Study else f", as in {section.example}"
                yield location, f"'{name}' is missing; add it{example}"
        elif isinstance(error["input"], list) and (kind == "dict_type" or "must name its parts" in error["msg"]):
            example = "{age: {from: 18}}" if name == "include" else "key: value"
            example = _section_at(location).example if kind == "value_error" else example
            yield location, f"{name}: takes keys with their values, not a list; write them as in {example}"
        elif kind == "value_error":
            if NOT_A_LIST in error["msg"] and name == section.shorthand and location not in tree.lines:
                name = next(key for key in reversed(location[:-1]) if isinstance(key, str))  # as the author wrote it
            yield location, f"{name}: {context['error']}"
        elif kind == "too_long":
            yield location, f"{name}: has more than {context['max_length']:,} entries; shorten the list"
        elif kind == "too_short":
            if not any(other["loc"][: len(location)] == location and other is not error for other in errors):
                yield location, f"{name}: needs at least {context['min_length']}; add more"
        elif kind == "tuple_type":
            yield location, f"{name}: must be a list; start each entry with '- ', or put them in [ ]"
        elif kind == "dict_type":
            yield location, f"{name}: must pair columns with selectors, as in {{age: {{from: 18}}}}"
        else:
            yield location, f"{name}: {error['msg']}"


def _unknown_key(key: str, section: type[Section], value: Any) -> str:
    if key in section.allowed_keys():
        return f"'{key}' means the same as '{section.synonyms[key]}'; keep one"
    if value is None and not nearest(key, section.allowed_keys()):
        return f"{quoted(key)} is not a key; inside {{…}}, put quotes around text that holds a comma"
    return f"{quoted(key)} is not a key here; {suggestion(key, section.allowed_keys())}"
