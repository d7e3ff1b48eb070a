"""Each command is a function with the same answer, and each flag is a keyword."""

import inspect
import pickle
import re
import typing
from pathlib import Path

import oneprice
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
FLEET = {"units": 3, "mean_usage": 10, "demand": "linear:a=1,b=5"}
OWN = EXAMPLES / "own.claims"

CALLS = [
    ("plan", [EXAMPLES / "rentals.csv"], {"units": 6, "cost": 10, "unit_cost": 9, "out": "plan.html"}),
    ("plan", [EXAMPLES / "rentals.csv"], {"service_level": 0.9, "where": "price=60", "patience": "2h"}),
    ("fit", [EXAMPLES / "rentals.csv"], {"units": 6, "cost": 10}),
    ("price", [], FLEET | {"at": 4, "weights": "8,1,1"}),
    ("price", [], {"units": 9, "mean_usage": 0.5, "current": "price=80,sales=9.5,elasticity=-1.4"}),
    ("price", [], FLEET | {"profile": EXAMPLES / "day.csv", "bands": 2}),
    ("size", [], {"mean_usage": 3, "rate": 3.3333, "service_level": 0.8, "within": 0.3333}),
    ("size", [], {"mean_usage": 1, "rate": 17, "service_level": "99%"}),
    ("size", [], {"mean_usage": 2, "demand": f"table:{EXAMPLES / 'demand.csv'}", "unit_cost": 1}),
    ("classes", [EXAMPLES / "classes.csv"], {"units": 10, "per_time": True}),
    ("catalog", [EXAMPLES / "parts.csv"], {"out": "priced.xlsx"}),
    ("simulate", [], FLEET | {"policy": "dynamic", "usage": "fixed", "customers": 2000, "seed": 7}),
    ("simulate", [], FLEET | {"profile": EXAMPLES / "day.csv", "policy": "bands", "customers": 2000}),
    ("tables", [], {"instances": 3}),
    ("prove", ["x + 1/x >= 2"], {"given": "x > 0"}),
    ("prove", ["x^3 >= 0"], {}),
    ("check", [OWN], {"timeout": 600}),
    ("maximum", [], {"digits": 12}),
    ("maximum", ["x*exp(-x)"], {"given": "x >= 0", "digits": 4, "timeout": 600}),
    ("minimum", ["x^2 + x"], {}),
    ("roots", ["x^3 - 2x"], {"from_": 0, "to": 2.5, "digits": 9}),
    ("enclose", ["1 - 1/e"], {"digits": 40}),
    ("lemmas", ["convex"], {}),
    ("verify", ["lemma-2"], {}),
    ("explain", ["lemma-6-as-printed"], {}),
    ("report", [OWN], {"out": "audit.html", "timeout": 600}),
    ("export", [OWN], {"to": "smtlib", "out": "smt", "timeout": 600}),
    ("derive", [], {"units": 3}),
    ("bound", [], {"units": 5}),
]


def flags(keywords):
    for name, value in keywords.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        yield flag if value is True else f"{flag}={value}"


def commands(command):
    return set(re.findall(r"^  ([a-z]+) +[A-Z]", command("--help").stdout, re.MULTILINE)) - {"help"}


def assert_typed(record, fields):
    """Each field is declared by the record's class, and each attribute has its declared type."""
    hints = typing.get_type_hints(type(record))
    for name in fields:
        if not hasattr(type(record), name):
            assert name in hints, f"{type(record).__name__} does not declare {name}"
    for name, hint in hints.items():
        value = getattr(record, name)
        assert value is not None or type(None) in typing.get_args(hint), f"{name} is missing"
        for part in value if isinstance(value, list) else [value]:
            if isinstance(part, oneprice.Record) and type(part) is not oneprice.Record:
                assert_typed(part, part)


@pytest.mark.filterwarnings("ignore::oneprice.OnepriceWarning")
@pytest.mark.parametrize(("name", "arguments", "keywords"), CALLS, ids=[call[0] for call in CALLS])
def test_a_function_gives_what_its_command_does(name, arguments, keywords, command, command_json):
    answer = getattr(oneprice, name)(*arguments, **keywords)
    words = [name, *arguments, *flags(keywords)]
    printed = command(*words)
    assert (str(answer), answer.exit_code) == (printed.stdout, printed.returncode)
    assert answer.to_dict() == command_json(*words)
    assert_typed(answer, answer.to_dict())
    again = pickle.loads(pickle.dumps(answer))
    assert (again, str(again), again._repr_html_()) == (answer, str(answer), answer._repr_html_())


def test_every_command_is_tried_above(command):
    assert commands(command) == {call[0] for call in CALLS} | {"completions"}


def test_every_flag_is_a_keyword_with_the_same_default(command):
    for name in commands(command) - {"completions"}:
        function = getattr(oneprice, name)
        keywords = {own.rstrip("_"): own for own in inspect.signature(function).parameters}
        for flag, rest in re.findall(r"^ +--([a-z-]+)(.*)", command(name, "-h").stdout, re.MULTILINE):
            if flag == "format":
                continue
            keyword = keywords[flag.replace("-", "_")]
            assert keyword in function.__doc__, f"{name} does not document {keyword}"
            default = inspect.signature(function).parameters[keyword].default
            if (stated := re.search(r"\[default: (.*?)\]", rest)) and default is not None:
                assert str(default) == stated[1], f"{name} --{flag}"


def test_completions(command):
    assert oneprice.completions("fish") == command("completions", "fish").stdout
    with pytest.raises(ValueError, match="expected bash"):
        oneprice.completions("dos")


def test_the_command_passes_on_its_exit_code(command):
    assert [command("prove", claim).returncode for claim in ["x^2 >= 0", "x >= 0", "x >="]] == [0, 1, 2]
    assert command("--version").stdout.startswith(f"oneprice {oneprice.__version__}\n")
