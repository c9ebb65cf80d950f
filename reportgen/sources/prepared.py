"""From the rows of a file, and of those joined to it, to one row for each person."""

import contextlib
from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from reportgen.errors import InputError, quoted, suggestion
from reportgen.sources.eligible_rows import eligible_rows, people_in, rules_met, warn_of_passed_over
from reportgen.sources.held_rows import (
    HeldColumn,
    HeldRows,
    as_chunks,
    hold,
    looked_up,
    matching_rows,
    named,
    one_row_each,
)
from reportgen.sources.kept_rows import KeptRows
from reportgen.sources.keys import keys_of
from reportgen.sources.percentages import warn_of_percentages
from reportgen.sources.preparation import Joined, Preparation
from reportgen.sources.repeated_ids import warn_of_repeats
from reportgen.sources.row_source import RowSource, no_progress, read_ahead, row_list
from reportgen.sources.shared_ids import warn_of_shared_ids
from reportgen.sources.source import Progress, Rules, Source
from reportgen.sources.tally import Tallies
from reportgen.sources.values import fold
from reportgen.spec import Spec
from reportgen.spec.source import Data
from reportgen.spec.yaml_tree import Location

Place = tuple[int, str]  # which file a column is in (the main one is 0), and its header there


class Prepared(Source):
    def __init__(self, spec: Spec, data: Data, sources: Sequence[RowSource], spec_words: Collection[str]) -> None:
        """`sources` are the main file, then one for each of `data.join`."""
        main = sources[0]
        super().__init__(main.name)
        self._spec, self._data, self._sources, self._spec_words = spec, data, sources, spec_words
        self._kept = KeptRows(main)
        self._prefixes = ["", *(join.prefix or "" for join in data.join)]
        self._held: HeldRows | None = None
        self.header_row, self.point_is_usual = main.header_row, main.point_is_usual
        self.guessed_encoding = next((source.guessed_encoding for source in sources if source.guessed_encoding), None)
        self.content_sha256 = main.content_sha256
        self._places: dict[str, Place] = {}
        self._join_keys: list[tuple[list[str], list[str]]] = []
        self._files_with: dict[str, set[int]] = {}  # by folded name
        self.headers = []
        for index, source in enumerate(sources):
            source.missing_codes, source.warnings = data.missing, self.warnings
            self._offer(index)
        self._id = [self._required(main, name, ("data", "id")) for name in data.id]
        main.weight, main.has_id = data.weight, bool(data.id)

    def _offer(self, index: int) -> None:
        """Add a file's columns to those that the spec may name."""
        source, own_key = self._sources[index], []
        if index:
            pairs, location = self._data.join[index - 1].pairs(self._data.id), ("data", "join", index - 1, "by")
            own_key = [self._required(source, theirs, location) for _, theirs in pairs]
            self._join_keys.append(([self._required(self, ours, location) for ours, _ in pairs], own_key))
        earlier = {fold(header) for header in self.headers}
        labels = dict(self.variable_labels)
        for header in source.headers:
            name = self._prefixes[index] + header
            if header in own_key and fold(name) in earlier:
                continue
            self.headers.append(name)
            self._places.setdefault(name, (index, header))
            self._files_with.setdefault(fold(name), set()).add(index)
            if header in source.variable_labels:
                labels.setdefault(name, source.variable_labels[header])
        self.variable_labels = labels

    def _required(self, source: Source, name: str, location: Location) -> str:
        if header := source.find(name):
            return header
        remedy = suggestion(name, filter(None, source.headers))
        raise InputError(self._spec.problem(location, f"{source.name} has no column {quoted(name)}; {remedy}"))

    def find(self, wanted: str) -> str | None:
        indices = sorted(self._files_with.get(fold(wanted), ()))
        if len(indices) > 1:
            files = " and ".join(str(self._sources[index].name) for index in indices)
            remedy = "give the joined file a 'prefix', which goes before the name of each of its columns"
            location = ("data", "join", indices[-1] - 1)
            raise InputError(self._spec.problem(location, f"column {quoted(wanted)} is in {files}; {remedy}"))
        if not indices:
            return None
        prefix = self._prefixes[indices[0]]
        header = self._sources[indices[0]].find(wanted[len(prefix) :])
        return None if header is None else prefix + header

    def origin(self, header: str) -> Source:
        return self._sources[self._places.get(header, (0, header))[0]]

    def locate(self, header: str, row: int) -> tuple[str | Path, int]:
        if self._held and header in self._held.columns:
            own_rows = self._held.columns[header].rows[self._held.rows == row]
            if own_rows.any():
                return self.origin(header).name, int(own_rows[0])
        return self.name, row

    def period_note(self, header: str) -> str | None:
        index, own_header = self._places.get(header, (0, header))
        return self._sources[index].period_note(own_header)

    def advice(self, row: int, text: str) -> str:
        return self._kept.advice(row, text)

    def _columns_in(self, index: int, names: Sequence[str]) -> dict[str, str]:
        """Those of these columns that are in one file, each with its header there."""
        return {name: self._places[name][1] for name in names if self._places[name][0] == index}

    def fill(self, tallies: Tallies, progress: Progress) -> None:
        data, main = self._data, self._kept
        needed = [*tallies.columns, *self._id, *(name for ours, _ in self._join_keys for name in ours)]
        own = list(self._columns_in(0, needed))
        chunks, removed, joins = main.chunks(own, progress), 0, []
        if main.source.may_read_ahead:
            chunks = read_ahead(chunks)
        if data.id or data.join:
            held = hold(chunks, own)
            self._inspect(own)
            if data.id and data.repeats in ("first", "last"):
                warn_of_shared_ids(main.source, held, self._id)
            if data.id:
                held = one_row_each(main.source, self._chosen(held, needed), self._id, allow_missing=False)
                removed = main.rows - main.skipped - len(held.rows)
            for index in range(1, len(self._sources) if len(held.rows) else 0):
                held, joined = self._joined(held, index, needed)
                joins.append(joined)
            self._held, chunks = held, as_chunks(held, tallies.columns)
        for chunk in chunks:
            tallies.add(chunk)
        if not self._held:
            self._inspect(own)
        for name in tallies.columns:
            warn_of_percentages(self._sources[self._places[name][0]], self._places[name][1], name, self._spec)
        if main.skipped or data.id or data.join:
            how = data.repeats or ("include" if removed else None)
            self.preparation = Preparation(
                main.rows,
                main.skipped,
                removed,
                how,
                tuple(self._id) or None,
                tuple(joins) or None,
                main.skipped_weight or None,
            )

    def _chosen(self, held: HeldRows, needed: Sequence[str]) -> HeldRows:
        """Without `repeats`, the include rules may say which of a person's rows is meant."""
        data, main = self._data, self._sources[0]
        if not self.rules or data.repeats == "combine" or data.weight:
            return held
        person = people_in(main, held, self._id)
        if (person == np.arange(len(held.rows))).all():
            return held
        if not data.repeats:
            met = self._rules_met(held, needed, self.rules)
            return eligible_rows(main, held, self._id, met, met == len(data.include))
        # Faults in rows that `repeats` drops are of no concern, and the others will be met again.
        warned, eligible = len(self.warnings), np.zeros(len(held.rows), dtype=np.bool_)
        with contextlib.suppress(InputError):
            eligible = self._rules_met(held, needed, self.rules) == len(data.include)
        del self.warnings[warned:]
        warn_of_passed_over(main, held, person, eligible, data.repeats)
        return held

    def _rules_met(self, held: HeldRows, needed: Sequence[str], rules: Rules) -> np.ndarray:
        # A rule may be about a joined column. The joins are made again, and warn, once the rows are people.
        self._held, warned = held, len(self.warnings)
        for index in range(1, len(self._sources)):
            self._held, _ = self._joined(self._held, index, needed)
        del self.warnings[warned:]
        return rules_met(self._held, rules)

    def _inspect(self, used: Sequence[str]) -> None:
        data, main = self._data, self._sources[0]
        rules = {header: rule for name, rule in data.include.items() if (header := main.find(name)) in used and header}
        self._kept.inspect(main.find(data.weight) if data.weight else None, rules, self._spec_words)
        if not data.id and not data.weight:
            single = [header for header, rule in rules.items() if len(rule.words) == 1 and not rule.ranges]
            keys = {name for ours, _ in self._join_keys for name in ours}
            warn_of_repeats(main, set(used) - keys, single)
        if main.case_weight and fold(main.case_weight) != fold(data.weight or ""):
            cause = f"SPSS weights this file's cases by {quoted(main.case_weight)}, and that weight is not applied"
            main.warn(f"{cause}; if it counts people, name it in data.weight")

    def _joined(self, held: HeldRows, index: int, needed: Sequence[str]) -> tuple[HeldRows, Joined]:
        source, (ours, theirs) = self._sources[index], self._join_keys[index - 1]
        wanted = self._columns_in(index, needed)
        headers = list(dict.fromkeys([*theirs, *wanted.values()]))
        other = hold(KeptRows(source).chunks(headers, no_progress), headers)
        rows, other = len(other.rows), one_row_each(source, other, theirs, allow_missing=True)
        positions = matching_rows(*keys_of([held.key(ours), other.key(theirs)], self._data.missing))
        unmatched = held.rows[positions == len(other.rows)].tolist()
        unused = np.delete(other.rows, positions[positions < len(other.rows)]).tolist()
        if len(unmatched) == len(held.rows):
            cause = f"no row matches anyone in {self.name} by {named(theirs)}"
            raise source.error(None, f"{cause}; check 'by', and that both files write it in the same way")
        if unmatched and unused:
            source.warn(
                f"by {named(theirs)}, no one matches its {row_list(unused)}, and it has nothing for "
                f"{row_list(unmatched)} of {self.name}; check for a mistyped identifier",
                unused[0],
            )
        columns: dict[str, HeldColumn] = {name: looked_up(other.columns[h], positions) for name, h in wanted.items()}
        removed = rows - len(other.rows)
        how = source.options.repeats if removed else None
        joined = Joined(Path(source.name).name, tuple(ours), len(unmatched), len(unused), removed, how)
        return HeldRows({**held.columns, **columns}, held.rows), joined
