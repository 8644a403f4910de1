"""Each command's job through the module, without HDL tools."""

import json
from pathlib import Path

import pytest

import mlca

# Random patterns hardly ever set all 20 inputs of the AND. y = a | a & b has two redundant faults.
INPUTS = [f"a{bit}" for bit in range(20)]
BENCH = "".join(f"INPUT({name})\n" for name in INPUTS) + (
    f"OUTPUT(all)\nall = AND({', '.join(INPUTS)})\n"
    "OUTPUT(y)\ny = OR(a0, p)\np = AND(a0, q)\nq = DFF(a1)\n"
)


@pytest.fixture(autouse=True)
def _inputs(_in_an_empty_folder):
    Path("c.bench").write_text(BENCH)
    Path("words").write_text("1\n10\n")


JOBS = {
    "synth --width 8": lambda: mlca.synthesize(width=8),
    "poly 0x11B": lambda: mlca.Polynomial(0x11B),
    "phase --width 8 --pivot 3": lambda: mlca.phases(width=8, pivot=3),
    "analyze --width 8 --walk --matrix --samples 99": lambda: mlca.analyze(
        width=8, walk=True, matrix=True, samples=99
    ),
    "plot --width 8 --steps 3 --skip 5 --compare lfsr": lambda: mlca.plot(
        width=8, steps=3, skip=5, compare_lfsr=True
    ),
    "plot --width 3 --diagram schematic -o p.svg": lambda: mlca.plot(
        width=3, diagram="schematic", file="p.svg"
    ),
    "signature --width 8 --data words --data-format binary": lambda: mlca.signature_of_file(
        width=8, data="words", data_format="binary"
    ),
    "gen --width 8 --name g --streams 2 -o out": lambda: mlca.generate(
        width=8, name="g", streams=2, folder="out"
    ),
    "search primitive --degree 9 --random 7 --poly-format hex": lambda: next(
        mlca.Search.primitive(9, random=7, poly_format="hex")
    ),
    "search min-cost --widths 4..5 --shard 1/2": lambda: next(
        mlca.Search.min_cost(4, 5, shard=(1, 2))
    ),
    "search strategy --widths 7..12 --sophie-germain": lambda: mlca.strategies(
        7, 12, sophie_germain=True
    )[0],
    "grade c.bench --random 3 --patterns 9 --atpg --write-cubes cubes": lambda: mlca.grade_report(
        "c.bench", random=3, patterns=9, atpg=True, write_cubes="cubes"
    ),
    "bist c.bench --name t -o out --patterns 40 --width 48 --chains 1 --signature-width 24 "
    "--separation 5000 --isolate=1 --reseed --max-rom-bits 4000 --patterns-per-seed 4 "
    "--seed-memory": lambda: mlca.bist(
        "c.bench",
        name="t",
        folder="out",
        patterns=40,
        generator={"width": 48},
        chains=1,
        signature_width=24,
        separation=5000,
        isolate="1",
        reseed=True,
        max_rom_bits=4000,
        patterns_per_seed=4,
        seed_memory=True,
    ),
}


@pytest.mark.parametrize("line", JOBS)
def test_a_result_has_the_commands_json(command, line):
    assert JOBS[line]().to_json() + "\n" == command(line + " --json").stdout


def test_the_census_counts_two_automata_for_each_primitive_polynomial():
    rows = mlca.census(8)
    assert sum(row["automata"] for row in rows) == 2**8
    assert sum(row["primitive"] for row in rows) == 2 * 16
    assert "both_maximal" in mlca.census(8, table="conjugates")[0]
    assert len(list(mlca.Search.realizations("x^4+x+1"))) == 2
    assert len(list(mlca.Search.nonlinear(6, limit=2))) == 2


def test_seeds_detect_what_random_patterns_miss():
    with pytest.raises(mlca.CheckFailed, match="below 90%") as failure:
        mlca.bist("c.bench", name="t", patterns=40, min_coverage=90)
    seeded = mlca.bist("c.bench", name="t", patterns=40, reseed=True, curves=["c.csv"])
    assert failure.value.report["detected"] < seeded.coverage.detected
    assert (seeded.test_coverage, len(seeded.redundant)) == (100, 2)
    assert seeded.rom_bits == 8 * seeded.seeds > 0
    assert "seeds," in Path("c.csv").read_text()


def test_a_self_test_is_made_again_and_an_edit_is_not_lost():
    first = mlca.bist("c.bench", name="t", patterns=40)
    wrapper = first.files[0].read_text()
    assert mlca.bist_again("t.toml", check=True).signature == first.signature
    first.files[0].write_text(wrapper + "// edited\n")
    with pytest.raises(mlca.CheckFailed) as failure:
        mlca.bist_again("t.toml", check=True)
    assert failure.value.report["stale"] == ["t.v"]
    with pytest.warns(UserWarning, match="had been edited"):
        again = mlca.bist_again("t.toml")
    assert first.files[0].read_text() == wrapper
    assert json.loads(again.to_json()) == json.loads(first.to_json())


@pytest.mark.parametrize(
    ("kind", "words", "call"),
    [
        (ValueError, "chains: the number is negative", lambda: bist(chains=-1)),
        (ValueError, "out of range", lambda: bist(signature_width=1)),
        (ValueError, "add reseed=True", lambda: bist(seed_memory=True)),
        (ValueError, "drop force", lambda: bist(check=True, force=True)),
        (TypeError, "'pattern'", lambda: bist(pattern=3)),
        (TypeError, "patterns: ", lambda: bist(patterns="many")),
        (ValueError, "not the spec of a self-test", lambda: mlca.bist_again("c.bench")),
        (ValueError, "use one of ice40-hx8k", lambda: mlca.fit(width=8, target="z80")),
        (ValueError, "widht", lambda: mlca.plot(widht=8)),
        (ValueError, "not maximal", lambda: mlca.synthesize(rules=[90, 90, 90])),
        (mlca.NotEstablished, "budget", lambda: mlca.census(50, budget=0.01)),
    ],
)
def test_bad_input_is_refused_by_name(kind, words, call):
    with pytest.raises(kind, match=words) as refusal:
        call()
    assert getattr(refusal.value, "report", None) is None


def bist(**options):
    return mlca.bist("c.bench", name="t", **options)
