import pytest

import reportgen
from reportgen.audit.proofread.judging import proofread
from tests.helpers import SPECS


@pytest.fixture(scope="session")
def birth_weight():
    """Smoking and low birth weight.

    Adjusted odds ratio 2.87 (1.38 to 6.19), p = 0.004; crude 2.02 (1.03 to 3.97); risk ratio 1.61 (1.06 to 2.44);
    risk difference 15.3 points (1.7 to 29.0); 30 of 74 smokers and 29 of 115 others.
    """
    return reportgen.analyse(SPECS / "birth_weight.yaml")


@pytest.fixture
def proof(birth_weight, tmp_path):
    def read(content, suffix="txt", results=birth_weight, **options):
        path = tmp_path / f"paper.{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return proofread(path, results, **options)

    return read


@pytest.fixture
def outcomes(proof):
    return lambda *arguments, **options: [ruling.outcome for ruling in proof(*arguments, **options).rulings]
