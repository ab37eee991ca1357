"""Make the page's fonts from Liberation 2.1.5: `python make.py FOLDER_OF_ITS_TTF_FILES`.

Debian has that folder in fonts-liberation2. Each font is cut down, gains the few signs that it
lacks, and is renamed, since its licence (OFL.txt) reserves the name for unchanged fonts.
"""

import sys
from pathlib import Path
from typing import Any

from fontTools import subset
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

ASCII = [*range(0x20, 0x7F)]
# Latin, Greek and Cyrillic letters for the names of vertices, then punctuation and mathematics.
BLOCKS = [(0xA0, 0x17F), (0x384, 0x3CE), (0x400, 0x45F), (0x2000, 0x209F), (0x2113, 0x22FF)]
REPLACEMENT, BOX = 0xFFFD, 0x25A1
CHARACTERS = {
    "Sans": [*ASCII, *(code for first, last in BLOCKS for code in range(first, last + 1)), BOX],
    "Mono": [*ASCII, *map(ord, "−…")],
}

# Strokes as clockwise outlines, on a square of 2048 units to the em.
MARK_WIDTH = 1600
MARKS = {
    "✓": [[(110, 620), (290, 760), (570, 380), (1300, 1440), (1490, 1310), (580, 0)]],
    "✗": [
        [(190, 150), (1240, 1400), (1410, 1250), (360, 0)],
        [(190, 1250), (360, 1400), (1410, 150), (1240, 0)],
    ],
}


def make_font(source: Path, family: str, weight: str) -> None:
    font: Any = TTFont(source / f"Liberation{family}-{weight}.ttf", recalcTimestamp=False)
    # Names 0, 13 and 14 hold the copyright and the licence, which so go wherever the font goes.
    options = subset.Options(hinting=False, name_IDs=[0, 2, 5, 13, 14], notdef_outline=True)
    options.drop_tables += ["FFTM"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=CHARACTERS[family])
    subsetter.subset(font)
    if family == "Sans":
        _add_signs(font)
    name = f"Oneround{family}-{weight}"
    names = {1: f"Oneround {family}", 3: name, 4: f"Oneround {family} {weight}", 6: name}
    for number, text in names.items():
        font["name"].setName(text, number, platformID=3, platEncID=1, langID=0x409)
    font.flavor = "woff"
    font.save(Path(__file__).with_name(f"{name}.woff"))


def _add_signs(font: Any) -> None:
    added = {REPLACEMENT: font.getBestCmap()[BOX]}
    for mark, strokes in MARKS.items():
        pen = TTGlyphPen(None)
        for first, *others in strokes:
            pen.moveTo(first)
            for corner in others:
                pen.lineTo(corner)
            pen.closePath()
        name = added[ord(mark)] = f"uni{ord(mark):04X}"
        font["glyf"][name] = pen.glyph()
        font["hmtx"][name] = MARK_WIDTH, min(x for stroke in strokes for x, _ in stroke)
    font.setGlyphOrder(font["glyf"].glyphOrder)
    for table in font["cmap"].tables:
        table.cmap.update(added)


if __name__ == "__main__":
    for family in CHARACTERS:
        for weight in ("Regular", "Bold"):
            make_font(Path(sys.argv[1]), family, weight)
