"""Attributes, errors and warnings."""

import copy
import pickle
from fractions import Fraction

import numpy
import oneprice
import pytest

FLEET = {"units": 3, "mean_usage": 10, "demand": "linear:a=1,b=5"}


def test_fields_are_attributes():
    answer = oneprice.price(**FLEET)
    assert answer.best_static.price == pytest.approx(4.2584, abs=1e-4)
    assert answer.best_static.ratios.profit == answer["best_static"]["ratios"]["profit"] < 1
    assert "best_static" in dir(answer) and repr(answer).startswith("Charge 4.2584.")
    with pytest.raises(AttributeError, match="it has dynamic"):
        _ = answer.best
    answer.to_dict()["best_static"]["price"] = 0
    assert answer.best_static.price > 4
    assert copy.deepcopy(answer) == answer != oneprice.price(**FLEET, cost=1)
    assert pickle.loads(pickle.dumps(answer.best_static)).price == answer.best_static.price


def test_keywords_take_pythons_own_values():
    today = {"price": 80, "sales": numpy.float64(9.5), "elasticity": -1.4}
    native = oneprice.price(units=numpy.int64(9), mean_usage=Fraction(1, 2), current=today, weights=(8, 1, 1))
    spelt = oneprice.price(
        units="9", mean_usage="0.5", current="price=80,sales=9.5,elasticity=-1.4", weights="8,1,1"
    )
    assert native == spelt
    labelled = {"service_level": 2, "profit": 8}
    assert oneprice.price(**FLEET, weights=labelled) == oneprice.price(**FLEET, weights=[8, 0, 2])
    assert oneprice.roots("10x - 1", from_=0.1, to=Fraction(1, 10)).roots[0].low == "0.1"


def test_only_a_proved_claim_is_true():
    assert oneprice.prove("x^2 >= 0").witness is None
    refuted = oneprice.prove("x^2 >= x", given=["x > 0"])
    assert oneprice.prove("x^2 >= x", given=["x >= 1"]) and not refuted
    assert refuted.status == "refuted" and 0 < Fraction(refuted.witness["x"]) < 1
    assert oneprice.check(text="format 2\nclaim a show 1 < 2") and not oneprice.check(
        text="format 2\nclaim a show 2 < 1"
    )


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"units": 0}, "`units` must be from 1"),
        ({"units": 2.5}, "`units`: expected a whole number"),
        ({"units": -1}, "`units`: expected a whole number"),
        ({"units": True}, "`units`: expected a number, not bool"),
        ({"units": 10**30}, "`units`"),
        ({"mean_usage": float("nan")}, "`mean_usage`: expected a finite number"),
        ({"mean_usage": -1}, "`mean_usage`"),
        ({"mean_usage": None}, "`mean_usage` is needed"),
        ({"per_time": "no"}, "`per_time`: expected True or False"),
        ({"demand": "cubic:a=1"}, "`demand`: expected linear"),
        ({"demand": 5}, "`demand`: expected a path, a DataFrame"),
        ({"demand": None}, "give one of `demand` and `current`"),
        ({"weights": [1, 0]}, "`weights`: expected three numbers"),
        ({"weights": {8, 2, 1}}, "`weights`: expected three numbers"),
        ({"weights": {"share": 1}}, "`weights`: expected three numbers"),
        ({"mean_usage": numpy.timedelta64(2, "ns")}, "`mean_usage`: expected a number, not timedelta64"),
        ({"columns": "price"}, "`columns`: expected a dict"),
    ],
)
def test_a_bad_keyword_is_named(keywords, words):
    with pytest.raises(oneprice.ArgumentError, match=words):
        oneprice.price(**FLEET | keywords)


def test_errors_have_kinds(tmp_path):
    with pytest.raises(ValueError, match="absent.csv"):
        oneprice.fit("absent.csv", units=1)
    with pytest.raises(oneprice.ParseError) as caught:
        oneprice.check(text="format 2\nclaim a\n  show 1 <")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.source, error.line) == ("text", 3) and str(error).startswith("text:3:")
    with pytest.raises(oneprice.UndefinedError):
        oneprice.enclose("1/0")
    (tmp_path / "mine.claims").write_text("# Mine.")
    with pytest.raises(oneprice.OutputError, match="not replaced"):
        oneprice.prove("1 < 2", save="mine.claims")
    with pytest.raises(oneprice.NotProvedError):
        oneprice.export(text="format 2\nclaim a for x show 1/x >= 1/x", to="coq", out="coq")


def test_a_pricing_warning_is_a_python_warning():
    with pytest.warns(oneprice.PricingWarning) as caught:
        answer = oneprice.price(units=100, mean_usage=1, current="price=10,sales=5,elasticity=-0.1")
    assert [(str(own.message), own.message.code) for own in caught] == list(
        zip(answer.warnings, answer.warning_codes, strict=True)
    )
    assert caught[0].filename == __file__


def test_a_notebook_shows_words_and_charts_and_keeps_text_as_text():
    name = "<script>alert(1)</script>"
    rows = [{"name": name, "mean_usage": 1, "demand": "linear", "a": 1, "b": 5}]
    shown = oneprice.classes(rows, units=2)._repr_html_()
    assert (
        "<svg" in shown and "Charge each class" in shown and "&lt;script&gt;" in shown and name not in shown
    )
    shown = oneprice.catalog([rows[0] | {"units": 2}])._repr_html_()
    assert "<td>&lt;script&gt;" in shown and name not in shown
    assert "srcdoc=" in oneprice.report(text="format 2\nclaim a show 1 < 2")._repr_html_()
