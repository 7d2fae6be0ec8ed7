"""Draws size against speed from the output of the race `overview`.

surprisal-bench --race overview FOLDER... | python bench/plot.py docs/size-speed.svg
"""

import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter, StrMethodFormatter
from matplotlib.transforms import Bbox

OUR_METHODS = {"auto", "huffman"}
OUR_COLOUR, PEER_COLOUR = "#0b62c4", "#6b6b6b"
# Where a label may go, best first: points from its mark, and how it is aligned there.
LABEL_PLACES = [
    (x, y, "left" if x > 0 else "right" if x < 0 else "center")
    for x, y in [(6, 0), (-6, 0)]
    + [(x, y) for y in (12, -12, 22, -22) for x in (0, 3, -3)]
]


@dataclass
class Coder:
    name: str
    share_of_size: float
    speeds: dict[str, float]


def read_sets(lines: Iterable[str]) -> dict[str, list[Coder]]:
    sets: dict[str, list[Coder]] = {}
    coders: list[Coder] = []
    set_len = 1
    for line in lines:
        if title := re.match(r"### (\S+) on (.+) \((\d+) bytes\)", line):
            coders, set_len = [], int(title[3])
            if title[1] == "overview":
                sets[title[2]] = coders
        elif row := re.match(r"\| (.+?) \| (\d+) \| ([\d.]+) \| ([\d.]+) \|", line):
            speeds = {"Encoding": float(row[3]), "Decoding": float(row[4])}
            coders.append(
                Coder(row[1].replace(", level", ""), int(row[2]) / set_len, speeds)
            )
    return sets


def colour(coder: Coder) -> str:
    return OUR_COLOUR if coder.name.split()[0] in OUR_METHODS else PEER_COLOUR


def label(axes: Axes, coder: Coder, way: str, taken: list[Bbox]) -> None:
    """Puts the name in the place that covers the fewest marks and labels."""
    mark = (coder.speeds[way], coder.share_of_size)
    text = axes.annotate(
        coder.name,
        mark,
        (0, 0),
        textcoords="offset points",
        va="center",
        color=colour(coder),
    )

    def move_and_count_covered(place: tuple[int, int, str]) -> int:
        text.set(position=place[:2], ha=place[2])
        box = text.get_window_extent()
        return box.count_overlaps(taken) + 2 * int(box.x0 < axes.bbox.x0)

    x, y, _ = place = min(LABEL_PLACES, key=move_and_count_covered)
    move_and_count_covered(place)
    taken.append(text.get_window_extent().padded(2))
    if y != 0:
        line = {"arrowstyle": "-", "color": colour(coder), "lw": 0.6, "shrinkA": 4}
        axes.annotate("", mark, (x, y), textcoords="offset points", arrowprops=line)


def draw(axes: Axes, set_name: str, coders: list[Coder], way: str) -> None:
    points = [(coder.speeds[way], coder.share_of_size) for coder in coders]
    speeds, sizes = zip(*points, strict=True)
    axes.scatter(speeds, sizes, s=22, c=[colour(coder) for coder in coders], zorder=2)
    axes.set(
        xscale="log", xlim=(0.4, 50_000), ylim=(min(sizes) - 0.05, max(sizes) + 0.07)
    )
    axes.set(title=f"{way}: {set_name}", xlabel="MB/s", ylabel="Size")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.grid(color="#e6e6e6")
    marks = axes.transData.transform(points)
    taken = [Bbox.from_bounds(x - 4, y - 4, 8, 8) for x, y in marks]
    for coder in reversed(coders):
        label(axes, coder, way, taken)


def main() -> None:
    sets = read_sets(sys.stdin) if len(sys.argv) == 2 else {}
    if not sets:
        sys.exit(__doc__)
    plt.rcParams.update(
        {"font.size": 8.5, "svg.fonttype": "none", "svg.hashsalt": "surprisal"}
    )
    figure, rows = plt.subplots(
        len(sets), 2, figsize=(10, 3.8 * len(sets)), squeeze=False
    )
    figure.subplots_adjust(
        left=0.07, right=0.98, top=0.95, bottom=0.08, hspace=0.3, wspace=0.17
    )
    for (name, coders), row in zip(sets.items(), rows, strict=True):
        for way, axes in zip(["Encoding", "Decoding"], row, strict=True):
            draw(axes, name, coders, way)
    figure.savefig(sys.argv[1], metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
