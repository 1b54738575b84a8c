"""Drives TuLiP with the program that GR1SYNTH names as its `gr1c` and its `slugs`."""

import os
import random
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

from tulip import spec, synth

SOLVERS = ("gr1c", "slugs")
TOP = 4
COMPILER = "import sys; sys.stdout.write(open(sys.argv[1]).read())\n"


def install(folder: Path) -> None:
    """Put the stand-ins first on the path, as docs/migrating.md says."""
    (folder / "bin").mkdir()
    for name in SOLVERS:
        (folder / "bin" / name).symlink_to(Path(os.environ["GR1SYNTH"]).resolve())
    parser = folder / "tools" / "StructuredSlugsParser"
    parser.mkdir(parents=True)
    (parser / "compiler.py").write_text(COMPILER)
    # TuLiP runs the compiler with whatever `python` the path has.
    folders = [folder / "bin", Path(sys.executable).parent, os.environ["PATH"]]
    os.environ["PATH"] = os.pathsep.join(map(str, folders))


def hoist(**changes: Any) -> Any:
    """Specify a hoist that visits both ends and stands still while it is blocked."""
    rules = []
    for level in range(TOP + 1):
        near = range(max(level - 1, 0), min(level + 1, TOP) + 1)
        moves = " | ".join(f"(level' = {other})" for other in near)
        rules.append(f"(level = {level}) -> ({moves})")
        rules.append(f"((level = {level}) & blocked') -> (level' = {level})")
    fields = {
        "env_vars": {"blocked": "boolean"},
        "sys_vars": {"level": (0, TOP)},
        "env_init": ["!blocked"],
        "sys_init": ["level = 0"],
        "sys_safety": rules,
        "env_prog": ["!blocked"],
        "sys_prog": ["level = 0", f"level = {TOP}"],
        "moore": False,
        "plus_one": False,
        "qinit": r"\A \E",
    }
    return spec.GRSpec(**(fields | changes))


class StandIns(unittest.TestCase):
    """Synthesis through TuLiP, then runs of the machine that TuLiP builds."""

    def test_a_simulated_run_meets_the_specification(self) -> None:
        for solver in SOLVERS:
            with self.subTest(solver=solver):
                machine = synth.synthesize(hoist(), solver=solver)
                coin = random.Random(1)
                inputs = [False] + [coin.random() < 0.4 for _ in range(200)]
                state, levels = "Sinit", []
                for blocked in inputs:
                    state, outputs = machine.reaction(state, {"blocked": blocked})
                    levels.append(outputs["level"])
                self.assertEqual(levels[0], 0)
                for step, blocked in enumerate(inputs[1:]):
                    distance = abs(levels[step + 1] - levels[step])
                    self.assertLessEqual(distance, 0 if blocked else 1)
                self.assertEqual(set(levels[100:]), set(range(TOP + 1)))

    def test_the_verdict_follows_the_assumption(self) -> None:
        for solver in SOLVERS:
            with self.subTest(solver=solver):
                self.assertTrue(synth.is_realizable(hoist(), solver=solver))
                self.assertFalse(synth.is_realizable(hoist(env_prog=[]), solver=solver))
                self.assertIsNone(synth.synthesize(hoist(env_prog=[]), solver=solver))

    def test_every_start_is_covered_when_asked(self) -> None:
        machine = synth.synthesize(hoist(sys_init=[], qinit=r"\A \A"), solver="gr1c")
        starts = {step["level"] for _, _, step in machine.edges("Sinit", data=True)}
        self.assertEqual(starts, set(range(TOP + 1)))

    def test_enums_come_back_by_name(self) -> None:
        lamp = hoist(
            sys_vars={"lamp": ["red", "amber", "green"]},
            sys_init=['lamp = "red"'],
            sys_safety=["blocked' -> (lamp' = \"red\")"],
            sys_prog=['lamp = "green"'],
        )
        machine = synth.synthesize(lamp, solver="gr1c")
        shown = {
            (step["blocked"], step["lamp"]) for *_, step in machine.edges(data=True)
        }
        self.assertIn((False, "green"), shown)
        self.assertEqual({colour for blocked, colour in shown if blocked}, {"red"})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        install(Path(scratch))
        tempfile.tempdir = scratch
        unittest.main()
