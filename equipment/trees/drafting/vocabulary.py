"""What drafting knows of maintenance language. The lists are model-made, and none is needed for a draft to work."""

from equipment.trees.keywords.words import FILLER, stem, words_of


def _stems(words: str) -> frozenset[str]:
    return frozenset(map(stem, words_of(words)))


_ENGLISH = FILLER | _stems(
    """abnormal about above add adjust align also any attend attention away back bad badly because before behind below
    between bottom but calibrate cannot cant cause changeover clean clear come completely constant correct could daily
    day detected did do does doesnt done dont down due during etc excessive excessively exchange extra fabricate fail
    failure far fault faulty fill find first fitted found frequent full get go going good had hard heavily heavy high
    hour if incorrect inner inoperative inside inspection intermittent into investigation isnt issue job just keep large
    lhf lhr look lose loss lost lot low lower main maintenance major make manufacture may mend middle minor mod modify
    month more must next not note now number observed ok old only operate operation order other our outer outside over
    overhaul overhauled part poor possible problem properly put realign rebalance rebuild rebuilt recalibrate
    recondition reconnect refill refurbish regas reinstall reinstate remade remake repack report reported request reseal
    resecure reset restart restore retension retighten retorque rewind rewire rewound rhf rhr run same scope secure
    service several severe should slight slightly small some spare still stop straighten suspect swap test than that
    then there this through tighten time too top troubleshoot two unable unblock unclog unit upgrade upper urgent
    urgently us use various very warranty we week were when where which while will wont work would wrong"""
)
_OTHER_LANGUAGES = _stems(
    """am an auf aus austausch austauschen bei bitte das defekt dem den der des die ein eine erneuern erneuert ersetzen
    ersetzt für gebrochen gerissen getauscht gewechselt hinten im instandsetzen ist kaputt kontrollieren laut links mit
    nach neu nicht prüfen geprüft rechts reinigen reparatur reparieren repariert störung tauschen und undicht
    verschlissen verstopft vom von vorne wechsel wechseln zu zum ausgefallen
    au aux avec bruit bruyant cassé cassée changé changement changer contrôle contrôler dans défaut défectueux
    défectueuse droit droite du en est et fuit fuite gauche hs la le les ne panne par pas pour remplacé remplacement
    remplacer réparation réparer sur un une usé usée vérification vérifier
    al avería averiado cambiar cambio dañado dañada de del derecho desgastado desgaste el falla fallo fuga izquierdo las
    los para por reemplazar reemplazo reparación reparar revisar revisión rota roto ruido se sustitución sustituir
    com conserto da das defeito dos em falha na quebrado reparo substituição substituir troca trocar vazamento verificar
    controllare controllo della di guasto il perdita riparare riparazione rotto sostituire sostituito sostituzione
    bij controleren defect een het kapot lekkage lekt met niet op repareren storing van vervangen versleten
    av byt byta byte bytt fel feil för läckage lekkasje och og på skift skifte trasig udskift utbytt
    awaria naprawa nie przegląd uszkodzenie uszkodzona uszkodzony wyciek wymiana wymienić
    в для замена заменить износ на не неисправность по проверка ремонт течь утечка шум"""
)
# They say what was done, where, or merely that something is wrong.
NO_PART = _ENGLISH | _OTHER_LANGUAGES
NO_PART_UNSPACED = (
    "更换|更換|维修|維修|修理|修复|检查|檢查|检修|处理|清理|调整|故障|损坏|損壞|异常|异响|磨损|泄漏|漏油|漏水|断裂|堵塞|需要|[的了]"
    "|交換|点検|取替|調整|不良|破損|異常|異音|摩耗|漏|[\u3040-\u309f]"
)
# A leak of one of these is a fault in its own right.
FLUIDS = _stems("air coolant fuel gas grease hydraulic oil steam water")
LEAK = stem("leak")
INITIALS = frozenset(["ahu", "avr", "cpu", "ecu", "hpu", "mcu", "nde", "psu", "ups"])


def _table(entries: str) -> dict[str, list[str]]:
    rows = (line.split(":") for line in entries.split(";"))
    return {name.strip(): [each.strip() for each in members.split(",")] for name, members in rows}


# Phrases that mean one thing, or that make no label as they stand.
BETTER_LABELS = {
    frozenset(_stems(phrase)): label
    for label, phrases in _table(
        """Air conditioner: ac, aircon, aircond, air con, air cond, air conditioner, air conditioning, hvac;
        Air system: air; Cab: cab, cabin; Cooling system: cooling, coolant; Electrical system: electrical;
        Fuel system: fuel; Grease system: grease, grease system, autolube;
        Hydraulic system: hydraulic, hydraulic system; Oil leak: oil leak;
        Lubrication system: lube, lube system; Mechanical seal: mech seal; O-ring: oring; Water system: water;
        Hydraulic leak: hydraulic leak, hydraulic oil leak"""
    ).items()
    for phrase in phrases
}
# Words that need another beside them to name a part.
TOO_BROAD = _stems("assembly box component end equipment level line machine point pressure system temperature")

# The first system that has a word of a label takes it, so the more telling words come first.
SYSTEMS = {
    system: _stems(" ".join(words))
    for system, words in _table(
        """Cab and access: cab, cabin, conditioner, conditioning, handrail, horn, ladder, mirror, radio, seat, stair,
        step, window, windscreen, wiper; Doors: door; Brakes: brake;
        Safety systems: emergency, extinguisher, fire, guard, suppression;
        Lubrication: breather, grease, lube, lubrication; Hydraulics: accumulator, cylinder, hose, hydraulic, ram;
        Cooling: chiller, coolant, cooler, cooling, cowl, fan, radiator, thermostat;
        Software: file, firmware, kernel, os, software; Network: ethernet, fibre, interconnect, network, router;
        Computing hardware: backplane, board, cpu, dimm, disk, memory;
        Instruments and controls: alarm, control, controller, gauge, instrument, joystick, plc, sensor, transmitter;
        Electrical: alternator, battery, breaker, cable, charging, current, electrical, fuse, generator, lamp, light,
        lighting, power, relay, switch, ups, voltage, winding, wiring;
        Engine: engine, exhaust, fuel, injector, muffler, starter, turbo;
        Drive: axle, bearing, belt, chain, clutch, coupling, drive, gear, gearbox, idler, motor, propulsion, pto,
        pulley, roller, shaft, slew, sprocket, track, traction, transmission, tyre, wheel;
        Seals and leaks: gasket, gland, leak, oring, packing, seal;
        Pumps, valves and pipes: filter, flange, impeller, pipe, pump, spool, strainer, valve;
        Structure and tools: blade, body, bolt, boom, bracket, bucket, casing, chassis, crack, frame, liner, lip, mount,
        pin, shroud, tooth, weld"""
    ).items()
}
