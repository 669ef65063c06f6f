"""PatchMatch on the picture at rest, an iteration at a time, so that the window stays alive."""

from dataclasses import dataclass, field


@dataclass
class Refining:
    """`energies` starts with that of StyleBlit's field, and gains one with each iteration."""

    iterations: int
    energies: list[float] = field(default_factory=list)
    seconds: float = 0

    @property
    def done(self) -> bool:
        return len(self.energies) > self.iterations

    def __str__(self) -> str:
        if not self.energies:
            return "refines at rest"
        count = len(self.energies) - 1
        state = "refined" if self.done else f"refining {count}/{self.iterations}"
        first, last = self.energies[0], self.energies[-1]
        return f"{state}: energy {first:,.0f} to {last:,.0f} in {self.seconds:.1f} s"
