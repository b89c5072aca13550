"""SVG plots, drawn by gnuplot."""
import subprocess
from pathlib import Path

Curves = dict[str, list[tuple[float, float]]]

COLOURS = ["#000000", "#0072b2", "#009e73", "#d55e00", "#cc79a7", "#e69f00", "#56b4e9", "#999999", "#882255",
           "#117733", "#332288", "#aa4499", "#661100", "#44aa99"]


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''").replace("\n", " ") + "'"


def plot(path: Path, title: str, x_label: str, curves: Curves, log_x: bool) -> None:
    """Seconds go up, on a logarithmic scale. A method's style follows its place in `curves`."""
    drawn = [(place, name, points) for place, (name, points) in enumerate(curves.items()) if points]
    if not drawn:
        return
    xs = [x for _, _, points in drawn for x, _ in points]
    lines = [f"'-' with linespoints linecolor rgb '{COLOURS[place % len(COLOURS)]}' pointtype {place + 1} "
             f"pointsize 0.6 linewidth {2.5 if place == 0 else 1.2} title {quoted(name)}" for place, name, _ in drawn]
    script = ["set terminal svg size 760,400 background 'white' noenhanced font 'sans-serif,12'",
              f"set title {quoted(title)}", f"set xlabel {quoted(x_label)}", "set ylabel 'seconds'",
              "set logscale xy" if log_x and min(xs) > 0 else "set logscale y",
              f"set xrange [{min(xs) * 0.9}:{max(xs) * 1.1 + 0.1}]", "set yrange [0.001:]",
              "set grid", "set key outside right top", "plot " + ", ".join(lines)]
    for _, _, points in drawn:
        script += [f"{x} {y}" for x, y in points] + ["e"]
    picture = subprocess.run(["gnuplot"], input="\n".join(script) + "\n", stdout=subprocess.PIPE, text=True, check=True)
    path.write_text(picture.stdout, encoding="utf-8")
