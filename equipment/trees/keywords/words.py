"""The words of a maintenance text, and the forms that people write them in."""

import math
import re
import unicodedata
from functools import lru_cache

from rapidfuzz.distance import OSA

# Scripts written without spaces: each character stands as a word.
UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{UNSPACED}]|\d+|(?:[^\W\d_{UNSPACED}]|[\u0900-\u0dff])+")
_INITIALS = re.compile(r"\b[^\W\d_](?:(?: ?/ ?|[\\.&])[^\W\d_]\b)+")  # a/c, l/h, p.t.o
_MARKS = re.compile("['’`´\u0300-\u036f]")


def _table(entries: str) -> dict[str, str]:
    return {short: word for word, *shorts in map(str.split, entries.split(",")) for short in shorts}


_SPELT_OUT = _table(
    """accumulator accum, adapter adaptor, alternator alt, assembly assy, battery batt, bearing brg, bracket brkt,
    break broke broken, blow blown blew, burn burnt, compressor compr, control ctrl, coupling cplg, cylinder cyl,
    electric elec elect electrical, emergency emerg, engine eng, exhaust exh, filter fltr, foot feet, gasket gskt,
    gauge gage guage, gearbox gbox gbx, generator gen genset, hydraulic hyd hydr, instrument instr, left lh lhs,
    lubrication lub lube lubricate, leak leakage leaky, mechanical mech, motor mtr, pneumatic pneu, pressure pres,
    pump pmp, radiator rad, replace repl rpl rplc, right rh rhs, solenoid sol, switch sw, system sys syst,
    temperature temp, tire tyre, tooth teeth, transformer xfmr, transmission xmsn, transmitter xmtr, valve vlv,
    vibration vib, wear worn"""
)
# Parts whose names only look like verbs: a fitting has nothing to do with "fit".
_NOUNS = frozenset(
    """bearing building bushing casing coupling fitting housing landing lining packing setting spring steering
    sticking string timing warning winding speed bleed feed""".split()  # noqa: SIM905
)


def words_of(text: str) -> list[str]:
    """The text's words, in lower case and without accents or punctuation."""
    plain = _MARKS.sub("", unicodedata.normalize("NFKD", text).casefold())
    plain = _INITIALS.sub(lambda initials: "".join(filter(str.isalpha, initials[0])), plain)
    return _WORD.findall(unicodedata.normalize("NFC", plain))


@lru_cache(maxsize=100_000)
def stem(word: str) -> str:
    """One form for a word's plural, tenses and standard abbreviations. It need not be a word itself."""
    if word.isdecimal():
        return word.lstrip("0") or "0"
    if word not in _SPELT_OUT and len(word) > 3 and not word.endswith(("ss", "us", "is")):
        word = word[:-3] + "y" if word.endswith("ies") else word.removesuffix("s")
    word = _SPELT_OUT.get(word, word)
    if word not in _NOUNS and (verb := re.fullmatch(r"(.*[aeiouy].*?)(?:ing|ed)", word)) and len(verb[1]) > 2:
        word = re.sub(r"([bgmnprt])\1$", r"\1", verb[1])
        if verb[1] == word and _is_short(word):
            word += "e"  # wiring is of a wire, and pinned of a pin
    return word[:-1] if word.endswith("e") and len(word) > 3 and not _is_short(word[:-1]) else word


def _is_short(word: str) -> bool:
    """One syllable that a final e would turn into another word: plan and plane, tub and tube."""
    return re.fullmatch(r"[^aeiou]*[aeiou][^aeiouwxy]", word) is not None


def stems(words: str) -> frozenset[str]:
    return frozenset(map(stem, words.split()))


# Words that say nothing of what failed.
FILLER = stems(
    """a after again all an and are around as at be been both by carry change changeout check co complete fit fix for
    from front has have in inspect install investigate is it its left near need new no of off on one onto or out per
    please rear rectify refit remove renew repair replace replacement require right see side text the to under up was
    with x hand"""
)
# Words that say how something failed, and not what.
SYMPTOMS = stems(
    """bent blockage blocked blown broken burnt burst chafed choked clogged collapsed contaminated contamination
    corroded corrosion cracked damaged dead defective dirty eroded erratic fouled frayed frozen holed hot jammed leak
    loose misaligned misalignment missing noise noisy overheating perished plugged punctured ruptured rusted seized
    sheared slipping slow snapped split squealing sticking stuck torn tripped unserviceable vibrating vibration weeping
    worn"""
)
# Words in their own right, which are never taken for a slip or a short form of another.
ORDINARY = (FILLER | _NOUNS) | stems(
    """air alarm arm back bad bar base bay belt bend bent black blade bleed block blow board body bolt boom boot bottom
    box brake break burn bush cab cable cam can cap car card case chain chair charge clam clamp clean clear clip close
    coat coil cold come con cool cooler core cover crack crane crank cut day dead door down drain drift drill drive
    driver drop drum dry dump dust end fail fall fan fast fault feed fill filler filter fire fitter flat float floor
    flow found frame free fuel full fuse gas gate gear get glass grate grease guard guide hard head header heat heater
    high hold hole hook horn hose hot hour house idle idler inner key lamp leak level lever lid lift light line liner
    link load lock long loose lose loss lost low lower main make man meter miss mode motor mount move night noise
    not nut oil old open outer over pack pad paint panel part pin pipe pit plant plate play plug point port power press
    pull pump rail ram range read relay rest ring rock rod roll roller room rope rotor run rust safe scale screen screw
    seal seat sender sensor service set shaft sheet shift shock short shut sign slack slew slide slip slow smoke spare
    speed spill split spring stack stair stall stand start starter stay steam steel steer step stick sticking still
    stock stop strap string strip stuck sump swing take tank tap test tight time timer tip too tool top tower trace
    track train trip truck tube turn two unit use value valve vent wall wash washer water way wear weld wheel will
    wind wing wiper wire work any bit bus but cat did due far few get got had how ice its let may mid now our own pan
    pot put ran red saw sun ten too try who why yet join place walk"""
)


_KEY_PLACES = {
    key: (row, column + row / 3)
    for row, keys in enumerate(("qwertyuiop", "asdfghjkl", "zxcvbnm"))
    for column, key in enumerate(keys)
}
_SOUND_ALIKE = ("aeiouy", "ckq", "csz")


def is_slip_of(written: str, meant: str) -> bool:
    """Whether one word is a likely mistyping of another. The longer the word, the more may be wrong."""
    if len(meant) < 4 or written[0] != meant[0] or not written.isalpha():
        return False
    if OSA.distance(written, meant, score_cutoff=2) > (2 if len(meant) >= 9 else 1):
        return False
    if len(meant) == 4:  # too short for any letter to be wrong: only swapped or doubled
        return set(written) == set(meant)
    if len(written) == len(meant) < 7:  # one other letter often makes another word: plate and place
        wrong = [pair for pair in zip(written, meant, strict=True) if pair[0] != pair[1]]
        return len(wrong) != 1 or _easily_confused(*wrong[0])
    return True


def _easily_confused(first: str, second: str) -> bool:
    if first not in _KEY_PLACES or second not in _KEY_PLACES:
        return True
    neighbours = math.dist(_KEY_PLACES[first], _KEY_PLACES[second]) < 1.5
    return neighbours or any(first in sounds and second in sounds for sounds in _SOUND_ALIKE)


def is_short_for(written: str, meant: str) -> bool:
    """Whether one word is another cut off (centrif) or left without its vowels (bkt)."""
    if len(written) < 3 or len(meant) <= len(written) or written[0] != meant[0]:
        return False
    if meant.startswith(written):
        return len(meant) >= len(written) + 3
    consonants = re.sub(r"(?<=.)[aeiouy]|c(?=k)|(.)(?=\1)", "", meant)
    if len(written) == 3 or written[-1] != consonants[-1]:
        return written == consonants
    letters = iter(consonants)
    return written.isascii() and all(letter in letters for letter in written)


def spelt_out(word: str) -> str:
    """A standard abbreviation in full, and any other word as it is."""
    full = _SPELT_OUT.get(word) or _SPELT_OUT.get(word.removesuffix("s"), word)
    return full if len(full) > len(word) + 1 else word
