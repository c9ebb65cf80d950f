"""Numbers as journals print them, each with the precision that it claims."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Context, Decimal

DASH = "[-–—−]"
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–", "0123456789---")
_NUMERAL = re.compile(
    r"""(?<![0-9])(?:
        (?P<digits>
            (?P<grouped>[1-9][0-9]{0,2}(?:[,\u00a0][0-9]{3}){1,4}(?![0-9]))(?:[.·][0-9]{1,20})?
          | [0-9]{1,20}(?:[.·][0-9]{1,20}|,[0-9]{1,6}(?![0-9]|[.·,][0-9]))?
          | (?<![\w)\].%])[.·][0-9]{1,20}
        )(?![0-9])
        (?:(?:\s?[×x*]\s?10\^?\s?|[eE](?=[-−+]))(?P<power>[-−–⁻+]?\s?[0-9⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3}))?
      | (?P<infinite>∞|\b[Ii]nf(?:inity)?\b)
    )""",
    re.VERBOSE,
)
# A plain space groups thousands only where the neighbours show that it cannot be parting two cells.
_SPACED = re.compile(
    r"(?:(?<=of )|(?<=to )|(?<=[/(–]))[1-9][0-9]{0,2}(?: [0-9]{3}){1,3}(?![0-9/]|[.·][0-9])"
    r"|(?<![0-9.·,/–-])[1-9][0-9]{0,2}(?: [0-9]{3}){1,3}(?=/| of | \([0-9.·]{1,6}%\) of )"
)
_CONTEXT = Context(prec=2200, rounding=ROUND_HALF_UP)


@dataclass(frozen=True)
class Numeral:
    text: str
    value: float
    decimals: int  # negative for 1.2 × 10⁶
    start: int
    end: int
    relation: str = "="  # or < or >

    @property
    def whole(self) -> bool:
        return self.decimals <= 0

    @property
    def significant(self) -> int:
        return len(re.sub("[^0-9]", "", self.text).lstrip("0"))

    @property
    def span(self) -> tuple[float, float]:
        """The values that it may stand for. A tie may go either way, since programs round ties differently."""
        if self.relation != "=":
            slack = 1e-9 * abs(self.value)
            return (-math.inf, self.value + slack) if self.relation == "<" else (self.value - slack, math.inf)
        if math.isinf(self.value):
            return self.value, self.value
        reach = 0.5 * 10.0**-self.decimals + 1e-11 * abs(self.value)
        return self.value - reach, self.value + reach

    def fits(self, value: float | None) -> bool:
        low, high = self.span
        return value is not None and low <= value <= high

    def like(self, value: float) -> str:
        """Another value, printed as precisely as this one."""
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        if self.decimals > 6 or 0 < abs(value) < 0.5 * 10.0 ** -max(self.decimals, 0) or math.isinf(self.value):
            return f"{value:.3g}".replace("-", "−")
        unit = Decimal(1).scaleb(-max(self.decimals, 0))
        return f"{Decimal(f'{value:.12g}').quantize(unit, context=_CONTEXT):f}".replace("-", "−")

    def qualified(self, before: str) -> "Numeral":
        """With the minus sign or inequality that ends the text before it."""
        if found := re.search(r"([<≤>≥])=?\s?$", before):
            return replace(self, relation="<" if found[1] in "<≤" else ">")
        if re.search(rf"(?<![^\W\d]){DASH}$|−\s?$", before):
            return replace(self, value=-self.value, start=self.start - 1)
        return self


def numerals(text: str) -> Iterator[Numeral]:
    """Without their signs, since only the neighbours tell a minus from a dash."""
    text = _SPACED.sub(lambda found: found[0].replace(" ", "\u00a0"), text)
    decimal_comma = _has_decimal_commas(text)
    for found in _NUMERAL.finditer(text):
        if found["infinite"]:
            yield Numeral(found[0], math.inf, 0, *found.span())
            continue
        digits = found["digits"].replace("\u00a0", "")
        if found["grouped"] and not (decimal_comma and re.fullmatch("[0-9],[0-9]{3}", digits)):
            digits = digits.replace(",", "")
        digits = re.sub("[·,]", ".", digits)
        power = int(re.sub(r"\s", "", found["power"] or "0").translate(_LOWERED))
        decimals = max(len(digits.partition(".")[2]) - power, -300)
        yield Numeral(found["digits"], float(f"{digits}e{power}"), decimals, *found.span())


def _has_decimal_commas(text: str) -> bool:
    """Then 1,002 is a limit, and not a count."""
    return not re.search("[0-9][.·][0-9]", text) and len(re.findall("[0-9],[0-9]{2}(?![0-9])", text)) > 1
