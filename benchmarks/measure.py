"""Timing one run of heardof or of Spin."""
import csv
import json
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

PEERS = Path(__file__).parent / "peers"
CASES = Path(__file__).parent.parent / "tests" / "cases"


@dataclass(frozen=True)
class Limits:
    seconds: float
    megabytes: int


@dataclass(frozen=True)
class Measurement:
    verdict: str  # holds, fails, unknown, or refused where the encoding does not apply or the formula is too large
    seconds: float = 0
    megabytes: float = 0
    round: int | None = None

    @property
    def answered(self) -> bool:
        return self.verdict in ("holds", "fails")


def table(name: str) -> list[dict[str, str]]:
    with open(CASES / f"{name}.tsv", encoding="utf-8") as rows:
        return list(csv.DictReader(rows, delimiter="\t"))


def arguments_of(row: dict[str, str]) -> list[str]:
    files = [str(CASES / row["file"])] if row.get("file") else []
    return [*files, "-n", row["processes"], "-r", row["rounds"], "-e", row["claim"]]


def flags_of(method: str) -> list[str]:
    if method == "no-simplify":
        return ["--no-simplify"]
    if method.startswith("without-"):
        return ["--without", method.removeprefix("without-")]
    return ["--encoding", method]


def check_json(binary: str, arguments: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run([binary, "check", "--format", "json", *arguments],
                          capture_output=True, text=True, stdin=subprocess.DEVNULL)


def heardof(binary: str, arguments: list[str], limits: Limits) -> Measurement:
    """The wall time of the whole process, for one check."""
    start = time.monotonic()
    done = check_json(binary, ["--stats", "--timeout", str(limits.seconds), "--memory", str(limits.megabytes),
                               *arguments])
    seconds = time.monotonic() - start
    if done.returncode == 2 and re.search(r"error: .* \[(limit|unsupported)\]$", done.stderr, re.MULTILINE):
        return Measurement("refused")
    if done.returncode not in (0, 1, 3):
        raise SystemExit(f"heardof check {' '.join(arguments)}\n{done.stderr}")
    check = json.loads(done.stdout)["checks"][0]
    asked = arguments[arguments.index("--encoding") + 1] if "--encoding" in arguments else "auto"
    if asked != "auto" and check["encodings"] and asked not in check["encodings"]:
        return Measurement("refused")
    return Measurement(check["verdict"], seconds, check["stats"]["peak_megabytes"], check.get("round"))


def spin(model: str, n: int, rounds: int, limits: Limits) -> Measurement:
    """The wall time of the search alone, with F = (n - 1) / 3. Generating and compiling the verifier are left out."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["spin", f"-DN={n}", f"-DF={(n - 1) // 3}", f"-DR={rounds}", "-a", PEERS.resolve() / model],
                       cwd=folder, check=True, stdout=subprocess.DEVNULL)
        subprocess.run(["gcc", "-O2", "-w", "-DSAFETY", f"-DMEMLIM={limits.megabytes}", "-o", "pan", "pan.c"],
                       cwd=folder, check=True)
        start = time.monotonic()
        try:
            report = subprocess.run([os.path.join(folder, "pan"), "-m100000", "-w26"], cwd=folder,
                                    capture_output=True, text=True, timeout=limits.seconds).stdout
        except subprocess.TimeoutExpired:
            return Measurement("unknown", limits.seconds)
        seconds = time.monotonic() - start
    errors = re.search(r"errors: (\d+)", report)
    memory = re.search(r"([\d.]+)\s+total actual memory usage", report)
    gave_up = re.search(r"MEMLIM|out of memory|depth too small|VECTORSZ", report)
    if not errors or not memory or gave_up:
        return Measurement("unknown", seconds)
    return Measurement("fails" if int(errors[1]) else "holds", seconds, float(memory[1]))


def yardstick() -> float:
    """Spin's time for a quorum rule at n = 16, on a model with the validity lemma applied by hand."""
    run = spin("quorum_lemma.pml", 16, 10, Limits(120, 10000))
    if run.verdict != "holds":
        raise SystemExit("Spin did not finish the yardstick")
    return run.seconds
