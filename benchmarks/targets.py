"""The speed targets, each as a ratio to Spin's time in the same run."""
import csv
import statistics
from pathlib import Path

from measure import Limits, Measurement, heardof, spin

CASES = Path(__file__).parent.parent / "tests" / "cases"
LIMITS = Limits(60, 10000)


def median(binary: str, n: str, rounds: str, claim: str, *flags: str) -> Measurement:
    runs = [heardof(binary, ["-n", n, "-r", rounds, "-e", claim, *flags], LIMITS) for _ in range(5)]
    return Measurement(runs[0].verdict, statistics.median(run.seconds for run in runs),
                       max(run.megabytes for run in runs), runs[0].round)


def report(binary: str) -> bool:
    """Prints Markdown tables, and returns whether every target is met."""
    yardstick = spin("quorum_lemma.pml", 16, 10, LIMITS)
    met = yardstick.verdict == "holds"
    print(f"Yardstick: {yardstick.seconds:.2f} s\n")
    for table, allowed in (("scale", 1), ("all_rounds", 2)):
        print(f"| {table} | n | R | Verdict | Seconds | Yardsticks | MB |\n" + "| --- " * 7 + "|")
        with open(CASES / f"{table}.tsv", encoding="utf-8") as rows:
            for row in csv.DictReader(rows, delimiter="\t"):
                run = median(binary, row["processes"], row["rounds"], row["claim"])
                right = (run.verdict, str(run.round or "-")) == (row["verdict"], row["round"])
                met &= right and run.seconds < allowed * yardstick.seconds and run.megabytes < 1024
                verdict = f"{run.verdict} {run.round or ''}".strip() + ("" if right else " (wrong)")
                print(f"| `{row['name']}` | {row['processes']} | {row['rounds']} | {verdict} | {run.seconds:.3f} "
                      f"| {run.seconds / yardstick.seconds:.3f} | {run.megabytes:.0f} |")
        print()
    for n, claim in (("16", "wait(n - 5) valid for crash(5)"), ("3", "wait(n - 1) valid for crash(1)"),
                     ("3", "wait(n) valid for crash(1)")):
        run = median(binary, n, "10", claim)
        met &= run.answered and 100 * run.seconds < yardstick.seconds
        print(f"n={n}, R=10, {claim}: {run.seconds:.3f} s, 1/{yardstick.seconds / run.seconds:.0f} of the yardstick")
    for flags in ((), ("--no-simplify",)):
        short, long = (median(binary, "4", rounds, "minimal_conservative(crash(1)) valid for crash(1)", *flags)
                       for rounds in ("100", "1000"))
        # The target is for the default. A lemma proves this claim, so the second line shows how the search grows.
        if not flags:
            met &= long.answered and long.seconds <= 30 * short.seconds and long.megabytes <= 15 * short.megabytes
        print(f"long, R=100 to R=1000{''.join(' ' + flag for flag in flags)}: {long.seconds / short.seconds:.1f} times "
              f"the time, {long.megabytes / short.megabytes:.1f} times the memory")
    return met
