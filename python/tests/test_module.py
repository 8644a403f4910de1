"""The module and the command, without HDL tools."""

import itertools
import json
import re
from pathlib import Path

import pytest

import mlca


def step(state, rules):
    """A 90/150 automaton by its definition."""
    own = sum(1 << cell for cell, rule in enumerate(rules) if rule == 150)
    return ((state << 1) ^ (state >> 1) ^ (state & own)) % (1 << len(rules))


def test_an_automaton_has_the_published_rules_and_runs_as_defined():
    automaton = mlca.Automaton(poly="x^5+x^2+1")
    assert (automaton.rules, automaton.period) == ([90, 150, 150, 150, 150], 31)
    assert (automaton.maximal, automaton.cycles) == ("yes", [(1, 1), (31, 1)])
    run = list(itertools.islice(automaton.states(), 32))
    assert run[1:] == [step(state, automaton.rules) for state in run[:-1]]
    assert next(automaton.states(skip=2**70)) == run[2**70 % 31]
    assert mlca.Automaton(rules=[150, 150, 90, 150]).delays() == [0, 3, 13, 10]


def test_keys_take_pythons_values():
    wide = mlca.Automaton(width=100, seed=2**99 + 1, complement=(0, 3), mirror=None)
    assert (wide.seed, wide.period) == (2**99 + 1, 2**100 - 1)
    for keys in [{"poly": 0x25}, {"poly": [5, 2]}, {"poly": 37, "poly_format": "decimal"}]:
        assert mlca.Automaton(**keys).polynomial == "x^5+x^2+1"
    assert mlca.Automaton(rules=0xA, rules_format="mask", width=4).rules == [90, 150, 90, 150]
    ternary = mlca.Automaton(field=3, width=4)
    assert mlca.Automaton(field=3, rules=ternary.rules).period == 80
    with pytest.warns(UserWarning, match="CRC"):
        mlca.Automaton(poly=0x8005)


def test_the_typed_keys_are_those_of_a_spec_file(command):
    keys = json.loads(command("schema").stdout)["properties"]
    assert set(mlca.Keys.__annotations__) == set(keys) - {"version"}


def test_the_stubs_match_the_module(python):
    # A native class has this only as a slot.
    Path("allowed").write_text("mlca._native.Model.__getattr__")
    ran = python("-m", "mypy.stubtest", "--allowlist", "allowed", "mlca._native")
    assert ran.returncode == 0, ran.stdout


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mlca.Automaton(widht=5), "did you mean `width`"),
        (lambda: mlca.Automaton(width=-1), "number"),
        (lambda: mlca.Automaton(width=8, seed=-1), "negative"),
        (lambda: mlca.Automaton(width=8, seed=0), "lock-up"),
        (lambda: mlca.Automaton(width=8).states(skip=-1), "negative"),
        (lambda: mlca.Automaton("missing.toml"), "no spec file"),
        (lambda: mlca.Core(poly="8,4,3,1"), "not maximal"),
        (lambda: mlca.Core(width=8, name='a"\nload = true'), "cannot contain"),
        (lambda: mlca.Core(width=8).model().step(en=2), "does not fit"),
        (lambda: mlca.Core(width=8).model().step(data=1), "no input `data`"),
        (lambda: mlca.Core(width=8).stream().read(-1), "never ends"),
        (lambda: mlca.Polynomial("19"), "--poly-format decimal"),
        (lambda: mlca.Polynomial("19", poly_format="roman"), "koopman"),
        (lambda: mlca.Search.all(8, budget=-1), "out of range"),
        (lambda: next(mlca.Search.all(1000)), "limit"),
    ],
)
def test_bad_input_is_a_value_error_with_its_cause(call, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        call()


def test_polynomials_are_judged_and_spelled():
    aes = mlca.Polynomial(0x11B)
    assert (aes.irreducible, aes.primitive, aes.order) == (True, "no", 51)
    crc = mlca.Polynomial(0xEDB88320, poly_format="reversed")
    assert (crc.degree, crc.spelled("normal")) == (32, "32'h04C11DB7")


def test_searches_find_what_there_is_and_say_when_they_stop_short():
    # There are phi(2^8 - 1) / 8 primitive polynomials, each with two automata.
    assert len(list(mlca.Search.primitive(8))) == 16
    assert len({tuple(find.rules) for find in mlca.Search.all(8)}) == 32
    assert [find.period for find in mlca.Search.min_cost(2, 4)] == [3, 7, 15]
    with pytest.raises(mlca.NotEstablished, match="budget"):
        list(mlca.Search.all(50, budget=0.01))


def test_the_model_and_the_signature_follow_the_definition():
    core, state = mlca.Core(width=32, kind="misr", name="m"), 0
    model, rules, words = core.model(), mlca.Automaton(width=32).rules, [7, 2**31, 0, 12345]
    for word in words:
        model.step(en=1, data=word)
        model.step(data=99)
        state = step(state, rules) ^ word
        assert model.state == state
    assert core.signature(iter(words)) == state
    model.step(rst=1, en=1)
    assert model.state == 0
    assert not hasattr(model, "out")


def test_files_and_streams_are_the_commands(command):
    assert command("gen --width 64 --kind prng --name rng -o out").returncode == 0
    core = mlca.Core("out/rng.toml")
    assert [path.name for path in core.write("again")] == ["rng.v", "rng.toml"]
    assert command("gen out/rng.toml -o again --check").returncode == 0
    model, stream = core.model(), core.stream()
    for _ in range(3):
        assert int.from_bytes(stream.read(4), "little") == model.out
        model.step(en=1)
    assert core.stream(skip=3).read(4) == stream.read(4)
    assert mlca.Core("out/rng.toml", seed=5).model().state == 5


def test_the_command_has_its_exit_statuses(command):
    assert command("run --rules 0101 --steps 3").stdout.split() == ["0x1", "0x2", "0x7"]
    assert command("--version").stdout.split() == ["mlca", mlca.__version__]
    statuses = [command(line).returncode for line in ["synth --poly 0x11B", "synth --width 1277"]]
    assert statuses == [2, 3]


def test_circuits_are_graded_and_given_tests(tmp_path):
    # y = a | a & b, so the AND is redundant.
    (tmp_path / "c.bench").write_text("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = OR(a, p)\np = AND(a, b)")
    tests = mlca.Circuit(mlca.Rtl("c.bench")).generate_tests()
    assert (tests.redundant, tests.aborted) == (["p stuck at 0", "b stuck at 1"], [])
    assert mlca.grade("c.bench", tests.patterns).undetected == tests.redundant
    assert mlca.grade("c.bench", 4, width=2, complete=True).undetected == tests.redundant
    assert mlca.grade("c.bench", ["00"]).detected < tests.coverage.detected
