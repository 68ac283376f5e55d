"""Charts as inline SVG, in one style. matplotlib is loaded on first use, as it is slow to import."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from equipment.common import formatting

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, ORANGE, GREEN, GREY = "#1b5e8c", "#b4530a", "#2d7a4b", "#66717c"
STYLE: dict[Any, Any] = {
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 10,
    "grid.color": "#e3e7eb",
    "legend.frameon": False,
    "svg.fonttype": "none",  # the browser draws the text, in any script
    "text.parse_math": False,  # a dollar sign in a label is a dollar sign
}
_drawing = threading.Lock()  # matplotlib's style is global


def chart(draw: Callable[["Axes"], None], description: str, height: float = 2.8) -> SafeString:
    """Call `draw` on fresh axes and give the picture. `description` says what it shows, for those who cannot see it."""
    import matplotlib as mpl
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, NullFormatter

    with _drawing, mpl.rc_context({**STYLE, "svg.hashsalt": description}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(5.4, height), layout="constrained")
        axes = figure.subplots()
        axes.set_prop_cycle(color=[BLUE, ORANGE, GREEN, GREY])
        draw(axes)
        for axis, scale in ((axes.xaxis, axes.get_xscale()), (axes.yaxis, axes.get_yscale())):
            if scale == "log" and axis.isDefault_majfmt:  # its own labels are written as mathematics
                axis.set_major_formatter(FuncFormatter(lambda value, _: formatting.figure(value)))
                axis.set_minor_formatter(NullFormatter())
        file = io.StringIO()
        figure.savefig(file, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
    svg = file.getvalue()
    svg = re.sub(r'<g id="[^"]*"', "<g", svg[svg.index("<svg") :])  # the same ids would repeat in every chart
    svg = re.sub(r"<style.*?</style>", "", svg, count=1, flags=re.DOTALL)  # it would apply to the whole page
    return format_html('<div class="chart" role="img" aria-label="{}">{}</div>', description, mark_safe(svg))
