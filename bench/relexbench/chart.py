"""Draws the throughput section as SVG: speeds on the main pairs, then ratios on all pairs."""
import math
from xml.sax.saxutils import escape

from .in_memory import MAIN_PAIRS
from .report import printable, show_number
from .results import Result
from .timing import Spread

WIDTH, MARGIN, ROW, LABELS = 880, 20, 22, 100
OURS, THEIRS, INK, FAINT = "#1f6fb2", "#a9b0b8", "#20262c", "#dfe3e7"
ENGINES = {"jit": "relex jit", "table": "relex table", "re2c": "best re2c", "ragel": "ragel",
           "flex -CFa": "flex -CFa", "flex": "flex", "PCRE2-JIT": "PCRE2-JIT"}
LONGEST_RATIO = 5


def text(x: float, y: float, words: str, anchor: str = "start", weight: str = "normal") -> str:
    """`y` is the middle of the line."""
    return (f'<text x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}" font-weight="{weight}">'
            f"{escape(printable(words))}</text>")


def line(x1: float, y1: float, x2: float, y2: float, colour: str = INK, width: int = 1) -> str:
    return (f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="{colour}" '
            f'stroke-width="{width}"/>')


def bar(x: float, y: float, value: Spread, scale: float, limit: float, colour: str) -> list[str]:
    def place(amount: float) -> float:
        return x + scale * min(amount, limit)

    return [line(x, y, place(value["median"]), y, colour, ROW - 7),
            line(place(value["low"]), y, place(value["high"]), y)]


def speed_panels(results: dict[str, Result], top: float) -> list[str]:
    shapes = [text(MARGIN, top, "Tokenising in memory on one thread, MB/s", weight="bold")]
    shapes += [text(MARGIN + LABELS - 8, top + ROW * row, label, "end")
               for row, label in enumerate(ENGINES.values(), 2)]
    width = (WIDTH - 2 * MARGIN - LABELS) / len(results)
    limit = max(value["high"] for result in results.values()
                for name, value in result["figures"].items() if name in ENGINES)
    scale = (width - 60) / limit
    for column, (pair, result) in enumerate(results.items()):
        left = MARGIN + LABELS + column * width
        shapes.append(text(left, top + ROW, f"{pair}.l"))
        for row, name in enumerate(ENGINES, 2):
            if value := result["figures"].get(name):
                y = top + ROW * row
                shapes += bar(left, y, value, scale, limit,
                              OURS if name in ("jit", "table") else THEIRS)
                end = left + scale * value["high"]
                shapes.append(text(end + 5, y, show_number(value["median"])))
    return shapes


def ratio_panel(results: dict[str, Result], top: float) -> list[str]:
    targets = {pair: target for pair, result in results.items() for target in result["targets"]
               if target["what"] == "jit over re2c"}
    highest = max([2, *(target["measured"]["high"] for target in targets.values())])
    limit = min(LONGEST_RATIO, math.ceil(highest))
    left, bottom = MARGIN + LABELS, top + ROW * (len(targets) + 1)
    scale = (WIDTH - MARGIN - left - 70) / limit
    shapes = [text(MARGIN, top, "relex jit over the best re2c", weight="bold"),
              text(WIDTH - MARGIN, top, "Thin lines join the quartiles.", "end")]
    for step in range(limit + 1):
        x = left + scale * step
        shapes += [line(x, top + ROW / 2, x, bottom - ROW / 2, THEIRS if step == 1 else FAINT),
                   text(x, bottom, f"{step}x", "middle")]
    for row, (pair, target) in enumerate(targets.items(), 1):
        y = top + ROW * row
        shapes += [text(left - 8, y, pair, "end"),
                   *bar(left, y, target["measured"], scale, limit, OURS),
                   text(WIDTH - MARGIN, y, f"{target['measured']['median']:.2f}x", "end")]
    return shapes


def draw(results: dict[str, Result], caption: str) -> str:
    main = {pair: result for pair, result in results.items() if pair in MAIN_PAIRS}
    shapes = speed_panels(main, MARGIN) if main else []
    top = MARGIN + (ROW * (len(ENGINES) + 3) if main else 0)
    bottom = top + ROW * (len(results) + 2.5)
    shapes += [*ratio_panel(results, top), text(MARGIN, bottom, caption)]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + MARGIN:.0f}" '
        f'viewBox="0 0 {WIDTH} {bottom + MARGIN:.0f}" font-family="sans-serif" font-size="12" '
        f'fill="{INK}">', "<title>Throughput of relex and its peers</title>",
        '<rect width="100%" height="100%" fill="white"/>', *shapes, "</svg>", ""])
