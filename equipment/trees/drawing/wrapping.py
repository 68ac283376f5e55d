"""Breaking a label into lines. The reader's fonts are unknown, so widths are Arial's or err on the wide side."""

import re
import unicodedata
from functools import cache

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LOWER_LETTERS = re.compile("[a-zß-öø-ÿα-ωа-я]{4}")
_JOINER = "\u200d"
_EMS = {
    **dict.fromkeys(" !',./:;I[\\]fijlt|", 0.28),
    **dict.fromkeys('"()*-`r{}', 0.37),
    **dict.fromkeys("#$0123456789?JL_abcdeghknopqsuvxyz", 0.56),
    **dict.fromkeys("%@MWm", 1.02),
    **dict.fromkeys("абвгдеёзийклнопрстухцчьэя", 0.59),
}
_EMS_BY_SCRIPT = {"LATIN": 0.72, "GREEK": 0.72, "CYRILLIC": 0.83, "HEBREW": 0.7, "ARABIC": 0.75, "THAI": 0.75}


def printable(text: str) -> str:
    """On one line, and without what XML cannot hold."""
    return " ".join(_NOT_XML.sub(" ", text).split())


def wrap(text: str, ems: float, most_lines: int) -> list[str]:
    """Lines no wider than `ems` times the font's size. Text that needs more of them ends in an ellipsis."""
    lines: list[str] = []
    line = ""
    for piece in _pieces(printable(text[:2000]), ems):
        if line and width((line + piece).rstrip()) > ems:
            if len(lines) + 1 == most_lines:
                letters = _letters(line)
                while width("".join(letters)) > ems - 1:
                    letters.pop()
                return [*lines, "".join(letters).rstrip() + "…"]
            carried = ""
            if _LOWER_LETTERS.fullmatch(line[-3:] + piece[0]):  # a word is cut, and one letter makes room for a hyphen
                line, carried = line[:-1] + "-", line[-1]
            lines.append(line.rstrip())
            line = carried
        line += piece if line else piece.lstrip()
    return [*lines, line] if line else lines


def width(text: str) -> float:
    return sum(map(_width, text))


@cache
def _width(character: str) -> float:
    if character.isascii() or character in _EMS:
        return _EMS.get(character, 0.78)
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    if character >= "\U0001f000":
        return 1.3
    script = unicodedata.name(character, "").partition(" ")[0]
    return _EMS_BY_SCRIPT.get(script, 1.0) * (1.25 if character.isupper() else 1)


def _pieces(text: str, ems: float) -> list[str]:
    """What stays together: a word with its space, or each letter of a word that is longer than a line."""
    words = re.findall(r".+?(?:[ _/，、。]+|(?<![\de])-|$)", text)
    pieces = []
    for word in words:
        letters = [word] if width(word.rstrip()) <= ems else _letters(word)
        start = 3 if width(word[:3]) < 3 else 1  # an alphabet's word leaves no lone letter at the end of a line
        pieces += ["".join(letters[:start]), *letters[start:]]
    return pieces


def _letters(word: str) -> list[str]:
    """Characters with their accents, vowel signs and joiners."""
    letters: list[str] = []
    for character in word:
        joins = unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf", "Sk") or character in " ，、。"
        if letters and len(letters[-1]) < 8 and (joins or letters[-1].endswith(_JOINER)):
            letters[-1] += character
        else:
            letters.append(character)
    return letters
