"""Figures as PNG files."""

import io

import numpy as np
import pytest
from PIL import Image

from reportgen.document.model.drawing import Drawing, Label, Shape, box
from reportgen.render import png
from reportgen.render.pictures import pictures


def test_pillow_reads_back_the_pixels_and_their_density():
    pixels = np.random.default_rng(1).integers(0, 256, (7, 11, 4), dtype=np.uint8)
    image = Image.open(io.BytesIO(png.encoded(pixels, 300)))
    assert np.array_equal(np.asarray(image), pixels) and image.info["dpi"] == pytest.approx((300, 300), abs=0.01)


def inked(*marks):
    """The leftmost, rightmost, highest and lowest ink, in points."""
    content = pictures({"a": Drawing(144, 72, marks)}, ["png"])["a", "png"]
    rows, columns = np.nonzero(np.asarray(Image.open(io.BytesIO(content)).convert("L")) < 128)
    return [value * 72 / 300 for value in (columns.min(), columns.max() + 1, rows.min(), rows.max() + 1)]


def test_marks_stand_where_the_drawing_puts_them():
    assert inked(Shape(box(10, 20, 50, 30), "#000000")) == pytest.approx([10, 50, 20, 30], abs=0.5)
    start, middle, end = (inked(Label(72, 20, "HIH", anchor)) for anchor in ("start", "middle", "end"))
    assert [start[0], (middle[0] + middle[1]) / 2, end[1], start[3]] == pytest.approx([72, 72, 72, 20], abs=1.6)
