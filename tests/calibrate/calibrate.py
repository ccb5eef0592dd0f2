"""Holds the error estimate against the true error, on generated bodies at every tolerance.

Fails if an estimate is below the true error by more than the reference's own estimate. A row marked
~ has a reference less than 8 times tighter than its tolerance, and is left out of the ratios.
"""

import argparse
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from bodies import Body, choose
from solving import Result, reference, solve

TOLERANCES = [1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 1e-5, 1e-6, 1e-7]
REFERENCE_MARGIN = 8
LEAST_TOLERANCE_OF_FILES, LEAST_TOLERANCE_OF_EXACT_BODIES = 1e-5, 1e-8
HEADER = (
    f"{'body':16}{'tolerance':>9}{'elements':>9}{'error':>10}{'lowest':>10}{'highest':>10}"
    f"{'estimate':>10}{'ratio':>7}{'seconds':>9}{'CPU s':>8}"
)


class Row(NamedTuple):
    body: Body
    result: Result
    truth: Result

    @property
    def error(self) -> float:
        return self.result.error(self.truth.mobility)

    @property
    def ratio(self) -> float:
        return self.error / self.result.estimate

    @property
    def understated(self) -> bool:
        return self.error - self.truth.estimate > self.result.estimate

    @property
    def resolved(self) -> bool:
        return REFERENCE_MARGIN * self.truth.estimate <= self.result.tolerance

    def __str__(self) -> str:
        result, errors = self.result, self.result.errors(self.truth.mobility)
        return (
            f"{self.body.name:16}{result.tolerance:9.0e}{result.elements:9}{self.error:10.1e}"
            f"{errors[0]:+10.1e}{errors[-1]:+10.1e}{result.estimate:10.1e}{self.ratio:7.2f}"
            f"{' ' if self.resolved else '~'}{result.seconds:8.2f}{result.processor_seconds:8.2f}"
            + "  tolerance missed" * (result.estimate > result.tolerance)
            + "  UNDERSTATED" * self.understated
        )


def truth_of(body: Body, argument: str, tolerance: float, options: argparse.Namespace) -> Result:
    if body.mobility is not None:
        return Result(body.mobility, 0, 0)
    exact = isinstance(body.source, str)
    least = LEAST_TOLERANCE_OF_EXACT_BODIES if exact else options.least_reference
    program = options.program if exact else options.reference_program or options.program
    wanted = max(tolerance / REFERENCE_MARGIN, least)
    return reference(program, argument, wanted, options.cache, options.threads)


def calibrate(body: Body, options: argparse.Namespace) -> Iterator[Row]:
    tolerances = [t for t in options.tolerances if t >= body.least_tolerance]
    if not tolerances:
        return
    argument = body.argument(options.cache)
    truth = truth_of(body, argument, min(tolerances), options)
    for tolerance in [] if options.references_only else tolerances:
        yield Row(body, solve(options.program, argument, tolerance, options.threads), truth)


def summarize(rows: list[Row]) -> None:
    print(f"\n{'family':16}{'solves':>7}{'least':>8}{'median':>8}{'largest':>8}{'CPU s':>9}  worst")
    for family in [*dict.fromkeys(row.body.family for row in rows), "all"]:
        members = [row for row in rows if row.resolved and family in (row.body.family, "all")]
        if members:
            ratios = [row.ratio for row in members]
            worst = max(members, key=lambda row: row.ratio)
            print(
                f"{family:16}{len(members):7}{min(ratios):8.2f}{statistics.median(ratios):8.2f}"
                f"{max(ratios):8.2f}{sum(row.result.processor_seconds for row in members):9.1f}"
                f"  {worst.body.name} at {worst.result.tolerance:.0e}"
            )


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("program", help="the stokeslet command under test")
    add("--cache", type=Path, required=True, help="the folder for bodies and references")
    add("--bodies", nargs="+", default=[], help="names of bodies or families (default: all)")
    add("--tolerances", nargs="+", type=float, default=TOLERANCES)
    add("--threads", type=int)
    add("--reference-program", help="makes the references of files (default: the same program)")
    add(
        "--least-reference",
        type=float,
        default=LEAST_TOLERANCE_OF_FILES,
        help="the tightest tolerance to make the reference of a file at",
    )
    add("--references-only", action="store_true", help="fill the cache and test nothing")
    return parser.parse_args()


def conclude(cases: dict[str, Iterator[Row]]) -> int:
    """Solves and prints the rows of each case. Gives the exit status."""
    rows, failures = [], []
    for name, case in cases.items():
        try:
            for row in case:
                print(row, flush=True)
                rows.append(row)
        except RuntimeError as failure:
            failures.append(f"{name}: {failure}")
    summarize(rows)
    failures += [str(row) for row in rows if row.understated]
    for line in failures:
        print(f"FAILED {line}", file=sys.stderr)
    return 1 if failures else 0


def main() -> int:
    options = parse_options()
    options.cache.mkdir(parents=True, exist_ok=True)
    print(HEADER)
    return conclude({body.name: calibrate(body, options) for body in choose(options.bodies)})


if __name__ == "__main__":
    sys.exit(main())
