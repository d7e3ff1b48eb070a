"""A DataFrame gives the same answer as the file that it came from."""

import gzip
import io
from datetime import date, datetime, timedelta
from decimal import Decimal

import oneprice
import pandas
import polars
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::oneprice.PricingWarning")


def fitted(log, **keywords):
    answer = oneprice.fit(log, units=6, cost=10, **keywords)
    return pytest.approx((answer.rentals, answer.mean_usage, answer.price.best), rel=1e-9)


@pytest.fixture
def path(examples):
    return examples / "rentals.csv"


@pytest.fixture
def frame(path):
    return pandas.read_csv(path, parse_dates=["start", "end"])


def stays(frame):
    return frame.assign(duration=frame.end - frame.start).drop(columns="end")


def zoned(frame, zone):
    return frame.assign(
        **{name: frame[name].dt.tz_localize("UTC").dt.tz_convert(zone) for name in ["start", "end"]}
    )


FORMS = {
    "dates": lambda frame: frame,
    "nanoseconds": lambda frame: frame.astype({"start": "datetime64[ns]", "end": "datetime64[s]"}),
    "text": lambda frame: frame.astype(str),
    "objects": lambda frame: frame.astype(object),
    "durations": stays,
    "zones": lambda frame: zoned(frame, "Europe/Paris"),
    "an index": lambda frame: frame.set_index("start"),
    "nullable": lambda frame: frame.convert_dtypes(),
    "arrow": lambda frame: stays(frame).convert_dtypes(dtype_backend="pyarrow"),
    "arrow with zones": lambda frame: zoned(frame, "America/Chicago").convert_dtypes(dtype_backend="pyarrow"),
    "categories": lambda frame: frame.astype({"price": "category"}),
    "single precision": lambda frame: frame.astype({"price": "float32"}),
    "decimals": lambda frame: frame.assign(price=frame.price.map(lambda price: Decimal(str(price)))),
    "other columns": lambda frame: frame.assign(tags=[[1, 2]] * len(frame), paid=True, nothing=None),
    "polars": polars.from_pandas,
    "polars with durations": lambda frame: polars.from_pandas(stays(frame)),
    "polars with zones": lambda frame: polars.from_pandas(zoned(frame, "Europe/Paris")),
    "polars with text": lambda frame: polars.from_pandas(frame.astype(str)),
    "lazy": lambda frame: polars.from_pandas(frame).lazy(),
    "rows": lambda frame: frame.to_dict("records"),
    "arrays": lambda frame: {name: column.to_numpy() for name, column in frame.items()},
}


@pytest.mark.parametrize("form", FORMS)
def test_a_frame_is_read_as_its_file_is(form, frame, path):
    assert fitted(FORMS[form](frame)) == fitted(path).expected


def test_bytes_and_open_files(path):
    for log in [path.read_bytes(), io.StringIO(path.read_text()), gzip.compress(path.read_bytes())]:
        assert fitted(log) == fitted(path).expected


@pytest.mark.parametrize("form", ["dates", "zones", "objects", "arrow", "polars", "rows"])
def test_a_missing_value_is_an_empty_cell(form, frame):
    frame.loc[len(frame) - 1, "end"] = pandas.NaT
    assert fitted(FORMS[form](frame)) == fitted(frame.to_csv(index=False).encode()).expected
    frame.loc[4, "start"] = pandas.NaT
    with pytest.raises(oneprice.InputError, match="row 5.*start"):
        oneprice.fit(FORMS[form](frame), units=6)


def test_a_plan_takes_sites_dates_and_lengths_of_time(frame):
    frame["site"] = pandas.Categorical([[1, 2, 3][row % 3] for row in range(len(frame))])
    keywords = {"by": "site", "service_level": 0.9}
    native = oneprice.plan(
        frame, where={"site": [1, 3]}, from_=date(2025, 3, 1), patience=timedelta(hours=2), **keywords
    )
    log = frame.to_csv(index=False).encode()
    spelt = oneprice.plan(log, where=["site=1", "site=3"], from_="2025-03-01", patience="2h", **keywords)
    assert sorted(group.name for group in native.groups) == ["1", "3"]
    assert [(group.units, group.rentals) for group in native.groups] == [
        (group.units, group.rentals) for group in spelt.groups
    ]
    assert list(polars.DataFrame(native.groups[0].sizes)["units"])[:2] == [1, 2]


def test_a_filter_takes_a_frames_own_values(frame):
    frame["site"] = [float(row % 2) for row in range(len(frame))]
    quarter = frame.start.to_numpy("M8[ns]")[0] - (frame.start[0] - timedelta(minutes=15)).to_numpy()
    assert oneprice.plan(frame, where={"site": frame.site[1]}, patience=quarter) == oneprice.plan(
        frame, where="site=1", patience=timedelta(minutes=15)
    )
    with pytest.raises(oneprice.ArgumentError, match="give a value for `site`"):
        oneprice.plan(frame, where={"site": []})


def test_a_number_in_a_mixed_column_stays_that_number():
    def best(*costs):
        product = {"name": "a", "units": 2, "mean_usage": 1, "demand": "linear", "a": 1, "b": 5}
        return oneprice.catalog([product | {"cost": cost} for cost in costs]).rows[0]["best_price"]

    assert best(1.125, "2") == best(1.125, "6,5", "7,5") == best(1.125)


def test_headings_can_be_named(frame, path):
    renamed = frame.rename(columns={"price": "Fee, net"})
    assert fitted(renamed, columns={"price": "Fee, net"}) == fitted(path).expected


def test_a_demand_table(examples):
    fleet, path = {"units": 4, "mean_usage": 1}, examples / "demand.csv"
    assert oneprice.price(**fleet, demand=polars.read_csv(path)) == oneprice.price(
        **fleet, demand=f"table:{path}"
    )


@pytest.mark.parametrize("library", [pandas, polars])
def test_tables_come_back_with_their_types(library):
    kept = {
        "code": ["007", "=1+1"],
        "bought": [datetime(2024, 2, 29), None],
        "seen": [datetime(2024, 3, 1, 9, 30), datetime(2024, 3, 2)],
        "lead": [timedelta(hours=36), timedelta(0)],
        "new": [True, False],
    }
    products = {"name": ["a", "b"], "units": [3, 0], "mean_usage": [10.0, 1.5], "demand": ["linear"] * 2}
    with pytest.warns(oneprice.ReadingWarning, match="1 of 2 rows were refused|play no part"):
        answer = oneprice.catalog(library.DataFrame(products | {"a": [1, 1], "b": [5, 5]} | kept))
    assert answer.exit_code == 1 and {name: answer.columns[name] for name in kept} == kept
    for table in [library.DataFrame(answer.columns), library.DataFrame(answer.rows)]:
        assert list(table["status"]) == ["priced", "refused"] and list(table["units"]) == [3, 0]
        assert table["best_price"][0] == pytest.approx(4.2584, abs=1e-4)
    sizes = library.DataFrame(oneprice.size(mean_usage=1, rate=17, service_level=0.99).nearby)
    assert list(sizes["units"]) == list(range(24, 31))


def test_a_ragged_table_is_refused():
    with pytest.raises(oneprice.ArgumentError, match="column `rate`: its length"):
        oneprice.price(units=1, mean_usage=1, demand={"price": [1, 2], "rate": [1]})
