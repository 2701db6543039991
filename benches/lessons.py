"""Plots the accuracy of the small student against the number of words that the teacher labelled.

    lessons.py WORK MODELS PLOT.svg [DATA]     DATA is ../shared/data by default

WORK has the teacher's scores and their lessons, as `train all` leaves them. MODELS has networks that have not
learned from the teacher. Each student reads its lessons once. ONTLEED names the binary.
"""

import json
import math
import os
import subprocess
import sys
from pathlib import Path

ONTLEED = os.environ.get("ONTLEED", "target/release/ontleed")
AMOUNTS = (300_000, 1_200_000, 2_400_000, 4_800_000)
MILLIONS = 5
WORDS_PER_PASS = 1_200_000
COLOURS = {"news": "#0072b2", "brochures": "#d55e00", "mixed": "#009e73"}
LEFT, RIGHT, TOP, BOTTOM = 60, 560, 20, 290

# For each development set, the CA after each number of words.
Curves = dict[str, dict[int, float]]


def student(work: Path, models: Path, data: Path, words: int) -> Path:
    folder = work / f"curve-{words}"
    folder.mkdir(exist_ok=True)
    for parses in work.glob("teachers-*"):
        if not (folder / parses.name).exists():
            (folder / parses.name).symlink_to(parses.resolve())
    command = [ONTLEED, "network", "train", "--size", "small", "--data", str(data), "--models", str(models)]
    command += ["--work", str(folder), "-o", str(folder / "models"), "--taught-words", str(words)]
    command += ["--taught-passes", str(math.ceil(words / WORDS_PER_PASS))]
    command += [f"--teacher-scores={path}" for path in sorted(work.glob("scores*.jsonl"))]
    subprocess.run(command, check=True)
    return folder / "models"


def accuracy(models: Path, gold: Path) -> float:
    network = models / "network-small.bin"
    figures = subprocess.check_output([ONTLEED, "network", "measure", gold, "--network", network], text=True)
    return float(figures.split(": ca ")[1].split()[0])


def plot(curves: Curves) -> str:
    values = [value for curve in curves.values() for value in curve.values()]
    lowest, highest = math.floor(min(values)), math.ceil(max(values))

    def x(words: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * words / (MILLIONS * 1e6), 1)

    def y(value: float) -> float:
        return round(BOTTOM + (TOP - BOTTOM) * (value - lowest) / (highest - lowest), 1)

    def text(left: float, top: float, words: object, anchor: str = "middle") -> str:
        return f'<text x="{left}" y="{top}" text-anchor="{anchor}">{words}</text>'

    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for value in range(lowest, highest + 1):
        parts += [f'<path d="M{LEFT} {y(value)}H{RIGHT}" stroke="#ddd"/>', text(45, y(value) + 4, value)]
    parts += [text(x(millions * 1e6), BOTTOM + 18, millions) for millions in range(MILLIONS + 1)]
    parts.append(text((LEFT + RIGHT) / 2, BOTTOM + 40, "millions of words of lessons"))
    parts.append(text(18, (TOP + BOTTOM) / 2, "CA"))
    for name, curve in curves.items():
        line = " ".join(f"{x(words)},{y(value)}" for words, value in curve.items())
        parts.append(f'<polyline points="{line}" fill="none" stroke="{COLOURS[name]}" stroke-width="2"/>')
        parts.append(text(x(AMOUNTS[-1]) + 8, y(curve[AMOUNTS[-1]]) + 4, name, "start"))
    style = 'width="650" height="340" font-family="sans-serif" font-size="13"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {style}>'
    return "\n".join([opening, *parts, "</svg>\n"])


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    work, models, output = map(Path, sys.argv[1:4])
    data = Path(sys.argv[4] if len(sys.argv) > 4 else "../shared/data")
    students = {0: models} | {words: student(work, models, data, words) for words in AMOUNTS}
    curves = {
        name: {words: accuracy(it, data / f"treebank/dev/{name}.xml.gz") for words, it in students.items()}
        for name in COLOURS
    }
    print(json.dumps(curves))
    output.write_text(plot(curves))


if __name__ == "__main__":
    main()
