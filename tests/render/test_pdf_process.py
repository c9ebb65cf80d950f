import pytest

from reportgen.render import pdf, pdf_process
from tests.helpers import run, typed

PAGE = '<html lang="en"><title>A page</title><p>Odds ratio 2.67</p>'


@pytest.mark.parametrize("early", [False, True])
def test_the_second_process_gives_the_same_bytes(early):
    if early:
        with pdf_process.standing_by():
            made = pdf_process.render(PAGE, {"a.json": b"{}"})
            assert not pdf_process.is_standing_by()
    else:
        made = pdf_process.render(PAGE, {"a.json": b"{}"})
    assert made == pdf.render(PAGE, {"a.json": b"{}"})


def test_a_page_that_is_refused_gives_nothing():
    assert pdf_process.render(PAGE + '<link rel="stylesheet" href="file:///none.css">', {}) is None


def test_a_process_that_was_not_needed_is_ended():
    with pdf_process.standing_by():
        (process,) = pdf_process._standing_by
    assert process.returncode is not None and not pdf_process.is_standing_by()


def test_a_build_leaves_nothing_in_the_temporary_folder(write_spec, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    spec = write_spec(exposures=[typed(20, 10, 30, 40)])
    assert run("build", spec, "-o", tmp_path, env={"TMPDIR": str(temporary)}).returncode == 0
    assert list(temporary.iterdir()) == []
