"""The words by which someone at the machine might look for each fault of a tree."""

import re
from collections import defaultdict
from collections.abc import Iterator

from equipment.trees import Tree
from equipment.trees.keywords.words import stem, words_of

# How much a word counts, by where it comes from.
LABEL, KEYWORD, LIKE_LABEL, LIKE_KEYWORD, NEARBY = 6, 4, 3, 2, 1

# Model-made. The words of one line stand for each other; those after a colon only lead to those before it.
EVERYDAY = """
    leak leakage: leaky drip dripping weep seep spill puddle wet oozing spray spraying escaping losing
    hose pipe line tube tubing piping pipework: flexi
    seal sealing oring gasket gland packing: gskt
    crack fracture broken break rupture burst split: snapped snap sheared broke torn
    stuck seized stick sticking jam jammed binding: frozen stiff locked
    clog blocked plugged choked fouled scaled restricted: blockage bunged gummed
    worn wear eroded aged degraded: perished tired thin old frayed
    loose slack play clearance: wobble wobbly rattle rattling sloppy
    corroded corrosion rust: rusty pitted
    contaminated contamination dirty: dirt grit milky sludge debris
    overheat hot temperature: heat boiling warm temp
    burnt burn scorched: smoke smoking smell melted
    vibration unbalance imbalance misalignment misaligned: shake shaking shudder judder vibrating
    bearing: brg noise noisy squeal grinding rumble rumbling
    oil fluid lubricant: atf
    grease lube lubrication greaser
    filter strainer screen: fltr
    wiring wire cable harness lead connector: plug
    short shorted: spark sparking arcing trip tripped tripping
    power electrical supply breaker fuse: dead blackout trip tripped
    sensor transmitter probe gauge sender analyser analyzer detector: reading
    solenoid electromagnetic coil
    cylinder ram actuator: jack cyl
    bolt screw stud nut fastener
    gearbox gear transmission: gbox
    motor engine: mtr
    valve spool: vlv
    tank reservoir sump
    coolant cooling radiator cooler: antifreeze
    light lamp bulb: globe headlight
    tyre tire: puncture
    tooth teeth
    belt: vbelt
    brake: braking
    low lack insufficient: empty dry weak
    start starter: crank cranking
    damaged: broken bent dented torn cut
"""
_BARRED = re.compile(r'(?<!\S)-(?:"[^"]*"|[^\s"])+')
_HYPHENATED = re.compile(r"(\w+)-(\w+)")
_IDLE = frozenset("a an and are at be by for from has in is it its of on or the to with".split())  # noqa: SIM905


def _leading_to() -> dict[str, set[str]]:
    table = defaultdict(set)
    for line in EVERYDAY.strip().splitlines():
        for word in line.partition(":")[0].split():
            table[stem(word)].update(line.replace(":", "").split())
    return dict(table)


_LEADING_TO = _leading_to()


def search_words(text: str) -> list[str]:
    """The words that matter, with "o-ring" also as "oring"."""
    joined = " ".join(map("".join, _HYPHENATED.findall(text)))
    return [word for word in dict.fromkeys(words_of(f"{text} {joined}")) if word not in _IDLE]


def fault_words(tree: Tree, name: str) -> dict[str, int]:
    """Each word, and each word's stem, that leads to this basic event, with how strongly it does."""
    weights: dict[str, int] = {}
    for word, weight in _weighed(tree, name):
        for form in (word, stem(word)):
            weights[form] = max(weight, weights.get(form, 0))
    return weights


def _weighed(tree: Tree, name: str) -> Iterator[tuple[str, int]]:
    event = tree.events[name]
    keywords = " ".join(_BARRED.sub("", rule) for rule in event.keywords)
    gates = " ".join(tree.label(gate) for gate in tree.parents[name] if gate != tree.top)
    sources = [(tree.label(name), LABEL, LIKE_LABEL), (keywords, KEYWORD, LIKE_KEYWORD), (gates, NEARBY, NEARBY)]
    for text, own, alike in sources:
        for word in search_words(text):
            yield word, own
            yield from ((other, alike) for other in sorted(_LEADING_TO.get(stem(word), ())))
    yield from ((word, NEARBY) for word in search_words(event.task))
