"""The share of seeded random claims that get an answer within a yardstick."""
import sys
from dataclasses import replace

from claims import Claims
from measure import Limits, Measurement, heardof, yardstick

ROUNDS = "10"


def attempts(binary: str, checks: list[list[str]], seconds: float) -> list[Measurement]:
    """An answer that comes after the limit is none. Each check that gets none is named on standard error."""
    runs = []
    for arguments in checks:
        run = heardof(binary, arguments, Limits(seconds, 4096))
        runs.append(run if run.seconds <= seconds else replace(run, verdict="unknown"))
        if not runs[-1].answered:
            print("no answer:", *arguments, file=sys.stderr, flush=True)
    return runs


def report(binary: str, sizes: list[int], count: int, seed: int) -> None:
    seconds = yardstick()
    print(f"Yardstick: {seconds:.2f} s\n\n| n | Answered, of {count} | Share | Median seconds |\n" + "| --- " * 4 + "|")
    for n in sizes:
        claims = Claims(seed, n)
        runs = attempts(binary, [["-n", str(n), "-r", ROUNDS, "-e", claims.claim()] for _ in range(count)], seconds)
        answered = sum(run.answered for run in runs)
        median = sorted(run.seconds for run in runs)[count // 2]
        print(f"| {n} | {answered} | {100 * answered / count:.1f}% | {median:.2f} |", flush=True)
