"""Other tools' formats that Weaklink does not read, so that a refusal can say what to export instead."""

import re
from pathlib import PurePath
from typing import NamedTuple

_SHEETS = "a sheet of the gates with their types and inputs, and one of the events with their values"


class Unread(NamedTuple):
    name: str
    endings: str
    opening: bytes  # a pattern that the file's first bytes match, whatever its name
    advice: str


FORMATS = (
    Unread("CAFTA", ".caf .rr .ftp .cut", b"", f"Export {_SHEETS}, or convert it to Open-PSA XML"),
    Unread(
        "SAPHIRE",
        ".sra .mard .ftl .ftd .bei .bed .gtd .jsinp",
        rb'\s*\*\s*Saphire|\s*\{.{0,200}"saphiresolveinput"',
        f"Publish {_SHEETS}, or convert its MAR-D files to Open-PSA XML",
    ),
    Unread("RiskSpectrum", ".rpp .rsa", b"", f"Export {_SHEETS}"),
    Unread("Isograph", ".rwb .psa", b"", f"Export {_SHEETS}"),
    Unread("OpenFTA", ".fta .ped", b"", f"Write {_SHEETS}"),
    Unread(
        "draw.io",
        ".drawio .dio",
        rb"\s*(<\?xml[^>]*>\s*)?<(mxfile|mxGraphModel)\b|\s*<.*<svg\b.*&lt;mxfile",
        "A drawing holds no logic. Type its outline into the editor, or export a sheet with a row for each node",
    ),
    Unread("Visio", ".vsd .vsdx", b"", "A drawing holds no logic. Export a shape report with a row for each node"),
)


def unread_format(file_name: str, data: bytes) -> str | None:
    """Why this file cannot be read, if it is in one of these formats."""
    ending = PurePath(file_name).suffix.lower()
    start = data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    for name, endings, opening, advice in FORMATS:
        if ending in endings.split() or (opening and re.match(opening, start, re.IGNORECASE | re.DOTALL)):
            return f"this is a file of {name}, whose format Weaklink does not read. {advice}"
    return None
