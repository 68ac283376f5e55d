"""Turning the bytes of any text file into text."""

import codecs
import re
from dataclasses import dataclass
from itertools import islice

from equipment.common.errors import InputError

# The encodings that a user can choose among, with the words that they would know them by.
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1257": "Baltic (Windows)",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Mac)",
    "iso8859_2": "Central European (ISO)",
    "cp1251": "Cyrillic (Windows)",
    "koi8_r": "Cyrillic (KOI8)",
    "cp866": "Cyrillic (DOS)",
    "cp1253": "Greek (Windows)",
    "cp1255": "Hebrew (Windows)",
    "cp1256": "Arabic (Windows)",
    "cp874": "Thai (Windows)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows)",
}

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = ("äöüßé", "àâæçéèêëîïôœùûü", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "åæøäöé", "áðéíóúþæö", "éèëïöü")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "iso8859_2": _CENTRAL,
}
# Signs that stand beside words and numbers. Inside a word they betray the wrong code page.
_SIGNS = "€£¥¢°ºªµ±²³½¼¾×÷§©®™«»¿¡‘“”„…•Øø"
_SIGNS_IN_WORDS = "\xa0’´–—·"
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE_WORDS = 1_000


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    guessed: bool  # nothing in the file settles its code page, so the user should be told which was taken


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """Decode a file, without its byte-order mark. A mark outranks `encoding`, which outranks a guess."""
    if wide := _wide_encoding(data):
        return _decode_as(data, wide)
    if data.startswith(codecs.BOM_UTF8):
        return _utf8_with_strays(data)
    if encoding:
        return _decode_as(data, encoding)
    try:
        return Decoded(data.decode(), "utf-8", guessed=False)
    except UnicodeDecodeError:
        pass
    sample = _words_beyond_ascii(data)
    if _is_mostly_utf8(sample):
        return _utf8_with_strays(data)
    page = _latin_code_page(sample) or _other_code_page(sample) or "cp1252"
    return Decoded(data.decode(page, errors="replace"), page, guessed=True)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by where the zero bytes fall."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]
    if len(start) < 4:
        return None
    zeros = tuple(start[place::4].count(0) > len(start[place::4]) / 3 for place in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def _decode_as(data: bytes, encoding: str) -> Decoded:
    try:
        return Decoded(data.decode(encoding).removeprefix("\ufeff"), encoding, guessed=False)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
        raise InputError(f"line {line}: the text is damaged, or is not in the encoding {encoding}") from None
    except (LookupError, ValueError):
        raise InputError(f"there is no text encoding called {encoding!r}") from None


def _utf8_with_strays(data: bytes) -> Decoded:
    """UTF-8 in which an older program may have left a few Windows bytes."""
    text, strays = _STRAY_BYTE.subn(
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace"),
        data.decode("utf-8-sig", errors="surrogateescape"),
    )
    return Decoded(text, "utf-8", guessed=strays > 0)


def _words_beyond_ascii(data: bytes) -> bytes:
    """The words that tell code pages apart. In an export they are few among dates and numbers."""
    words: dict[bytes, None] = {}
    for line in data.splitlines():
        if not line.isascii():
            words.update(dict.fromkeys(word for word in re.split(rb'[\s,;"<>]', line) if not word.isascii()))
            if len(words) > _SAMPLE_WORDS:
                break
    return b" ".join(word for word in islice(words, _SAMPLE_WORDS) if len(word) < 2_000)


def _is_mostly_utf8(sample: bytes) -> bool:
    words = sample.decode(errors="surrogateescape").split(" ")
    strays = sum(len(_STRAY_BYTE.findall(word)) for word in words)
    sound = sum(not character.isascii() for word in words for character in word) - strays
    return sound >= 2 * strays or (sound >= strays and _is_latin_in_part(words))


def _is_latin_in_part(words: list[str]) -> bool:
    return all(re.search("[A-Za-z]{2}", word) for word in words)


def _latin_code_page(sample: bytes) -> str | None:
    """The code page under which the accented letters best fit one language, if they are accents at all."""
    beyond_ascii = sum(byte > 127 for byte in sample)
    in_long_runs = sum(map(len, re.findall(rb"[\x80-\xff]{4,}", sample)))
    among_letters = sum(sum(byte > 127 for byte in word) for word in sample.split() if re.search(rb"[A-Za-z]", word))
    if in_long_runs > beyond_ascii / 4:
        return None
    fits = {page: _fit(sample.decode(page, errors="replace"), alphabets) for page, alphabets in _ALPHABETS.items()}
    best = max(fits, key=lambda page: fits[page] + 0.1 * (page == "cp1252"))  # by far the most common
    return best if fits[best] > (0.6 if among_letters > beyond_ascii / 2 else 0.9) else None


def _fit(text: str, alphabets: tuple[str, ...]) -> float:
    """The share of the characters beyond ASCII that are in place in the best-fitting language."""
    signs, letters, count = 0, [], 0
    for before, character, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if character.isascii():
            continue
        count += 1
        if character in _SIGNS_IN_WORDS or (character in _SIGNS and not (before.isalpha() and after.isalpha())):
            signs += 1
        elif not (before.islower() and character.isupper()):
            letters.append(character if character == "İ" else character.lower())
    return (signs + max(sum(letter in alphabet for letter in letters) for alphabet in alphabets)) / max(count, 1)


def _other_code_page(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    pages = [page for page in ENCODINGS if page not in _ALPHABETS and page != "utf-8"]
    match = from_bytes(sample, cp_isolation=pages).best()
    if match and match.encoding == "cp949" and len(re.findall("[\u4e00-\u9fff]", str(match))) * 10 > len(str(match)):
        return "gb18030"  # the two share their bytes, and Korean today has hardly any Chinese characters
    return match.encoding if match else None
