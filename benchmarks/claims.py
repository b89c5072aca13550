"""Seeded random claims that nobody tuned for, at any size. F is about a sixth of the processes."""
import random
import re

PREDICATES = [
    "total", "crash(F)", "crash(F)", "crash(F)", "crash_at(K)", "crash_at(K)", "loss(F)", "loss(F)",
    "product(heard == all - {Q})", "product(heard == all - {self})", "product(heard == all - {r % n + 1})",
    "product((r == Q and size(heard) >= n - F) or heard == all)",
    "product(heard == all or (self == Q and heard == all - {Q}))",
    "every_round(forall p in all: heard_by(p) == heard_by(1) and size(heard_by(p)) >= n - F)",
]
STRATEGIES = [
    "wait(n)", "wait(n - F)", "wait(n - F)", "when(Q in heard)", "when(size(heard) == n - F)",
    "when(size(heard) >= n - F and self in heard)", "when(heard == all or (r >= Q and size(heard) >= n - F))",
    "when(size(heard) >= n - F and heard <= heard(r - 1))", "when(heard(r - 1) == all and size(heard) >= n - F)",
    "when(sum(i in 1..r: n - size(heard(i))) <= F)", "minimal_oblivious(P)", "minimal_conservative(P)",
    "minimal_conservative(P)",
]
LOOKING_AHEAD = [
    "when(heard == all or (size(heard) == n - F and size(heard(r + 1)) >= n - F))",
    "when(size(heard) >= n - F and (self == 1 or self - 1 in heard(r + 1) | heard))",
    "when(self == Q or size(heard) == n or size(heard(r + 1)) >= 1)", "when(self == 2 or 2 in heard(r + 1))",
]
OPERATIONS = ["({} | {})", "({} * {})", "({} * {})", "({} ~> {})", "({} ~> {})", "({})^omega"]


class Claims:
    def __init__(self, seed: int, processes: int) -> None:
        self.random = random.Random(seed)
        self.faults = max(1, (processes - 1) // 6)

    def fill(self, letter: re.Match[str]) -> str:
        if letter[0] == "P":
            return self.predicate(self.random.randint(0, 1))
        return str(self.faults if letter[0] == "F" else self.random.randint(1, 4 if letter[0] == "K" else 3))

    def term(self, atoms: list[str], depth: int) -> str:
        if depth == 0:
            return re.sub(r"\b[FKPQ]\b", self.fill, self.random.choice(atoms))
        depths = [depth - 1, self.random.choice([depth - 1, depth - 1, 0])]
        self.random.shuffle(depths)
        return self.random.choice(OPERATIONS).format(*(self.term(atoms, each) for each in depths))

    def predicate(self, depth: int) -> str:
        return self.term(PREDICATES, depth)

    def strategy(self, depth: int) -> str:
        return self.term(STRATEGIES, depth)

    def valid_for(self, predicate: str) -> str:
        """A random strategy would stall at once, and leave the heard-of predicate unexplored."""
        minimal = f"minimal_conservative({predicate})"
        return self.random.choice([minimal, f"minimal_oblivious({predicate})", f"({minimal} | {self.strategy(1)})",
                                   f"({minimal} | {self.strategy(0)})", f"({minimal} * {self.strategy(0)})",
                                   f"({minimal} ~> {self.strategy(0)})"])

    def claim(self) -> str:
        pick = self.random.choice
        small = self.predicate(pick([0, 1, 1]))
        heard_of = f"ho(minimal_conservative({small}) | {self.strategy(0)}, {small})"
        quorums = f"product(size(heard) >= n - {self.faults})"
        ahead = self.term(LOOKING_AHEAD * 3 + STRATEGIES, pick([0, 1, 1]))
        validity = f"{self.strategy(pick([1, 2, 2]))} valid for {self.predicate(pick([0, 1, 2]))}"
        domination = f"{self.valid_for(small)} dominates {self.valid_for(small)} for {small}"
        return pick([
            validity, validity, validity, domination, domination, domination, f"{ahead} valid for {small}",
            pick([f"{heard_of} <= {quorums}", f"{quorums} <= {heard_of}", f"{self.predicate(0)} <= {heard_of}",
                  f"ho(minimal_oblivious({small}), {small}) <= {heard_of}"]),
            f"{self.predicate(pick([0, 1]))} <= {self.predicate(pick([1, 2]))}",
            f"{self.strategy(pick([0, 1]))} <= {self.strategy(pick([1, 2]))}",
            f"{self.predicate(2)} is {pick(['symmetric', 'totally_symmetric', 'round_symmetric'])}",
            f"{self.strategy(2)} is oblivious",
        ])
