"""Checks for values that can be read, but probably do not mean what they seem to."""

from reportgen.data.coding import Coder
from reportgen.data.dataset import Dataset
from reportgen.errors import quoted


def note_masked_numbers(dataset: Dataset, coder: Coder) -> None:
    """A study-wide missing code such as 9 also removes every nine-year-old, which is seldom meant."""
    numbers = [number for i in coder.present - coder.missing if (number := coder.column.numbers[i]) is not None]
    for index in sorted(coder.column.matching(dataset.options.missing) & coder.present):
        number = coder.column.numbers[index]
        if number is not None and numbers and min(numbers) < number < max(numbers):
            dataset.notes.warn(
                f"{number} lies inside the range of column {quoted(coder.column.name)} but data.missing makes it "
                "missing; if it is a real value there, move the code to the 'missing' key of the other variables"
            )
