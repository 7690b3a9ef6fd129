"""The points of the charts, against scipy and against identities."""

import numpy as np
import pytest
from scipy import stats

from stress_strength.charts.axes import log_ticks
from stress_strength.charts.contours import outlines
from stress_strength.charts.wording import cautious, chance, failure_chance, number
from tests.charts import cases
from tests.charts.cases import VALUES, drawn, encoding, layers, normal, pair, specs
from tests.support.kinds import near


def bars(spec, label):
    found = drawn(spec, label)
    return found["x"], found["x2"], found["y"] * (found["x2"] - found["x"])


def test_the_densities_are_scipys_and_the_log_view_shows_a_rare_failure():
    charts = specs("reliability", pair(normal(550, 40), normal(300, 30)))
    for label, truth in (("Strength", stats.norm(550, 40)), ("Stress", stats.norm(300, 30))):
        curve = drawn(charts["interference"], label, "line")
        assert curve["y"].tolist() == near(truth.pdf(curve["x"]).tolist(), 1e-4)
    failures = drawn(charts["interference-log"], "Where failures occur")
    assert np.trapezoid(failures["y"], failures["x"]) == near(stats.norm.sf(5), 1e-2)
    scale = encoding(charts["interference-log"], "y")["scale"]
    assert scale["type"] == "log"
    assert scale["domain"][0] < failures["y"].max() / 100


def test_the_shade_beyond_a_fixed_stress_is_the_failure_probability():
    chart = specs("reliability", pair(normal(500, 40), cases.constant(440)))["interference"]
    shade = drawn(chart, "Interference")
    assert np.trapezoid(shade["y"], shade["x"]) == near(stats.norm.cdf(-1.5), 1e-2)
    assert drawn(chart, "Stress, 440")["x"] == 440


def test_heavy_tails_get_a_log_axis_on_which_areas_are_still_probabilities():
    strength = {"family": "lognormal", "log_mean": 8, "log_sd": 2}
    chart = specs("reliability", pair(strength, normal(100, 10)))["interference"]
    assert encoding(chart, "x")["scale"]["type"] == "log"
    for label in ("Strength", "Stress"):
        curve = drawn(chart, label, "line")
        assert np.trapezoid(curve["y"], np.log10(curve["x"])) == near(1, 1e-2)


def test_weibull_paper_has_median_ranks_and_a_straight_line():
    request, result = cases.analysed("fit", cases.fit("weibull", VALUES))
    chart = specs("fit", cases.fit("weibull", VALUES))["probability-plot"]
    points, line, ranks = drawn(chart, "Specimens"), drawn(chart, "Fit"), np.arange(1, 11)
    assert points["x"].tolist() == request.sample.values
    medians = stats.beta(ranks, 11 - ranks).median()
    assert points["y"] == pytest.approx(np.log(-np.log1p(-medians)), abs=1e-6)
    shape, scale = result.distribution.shape, result.distribution.scale
    assert line["y"] == pytest.approx(shape * np.log(line["x"] / scale), abs=1e-4)
    lower = drawn(chart, "95% bounds")
    assert np.interp(np.log(-np.log(0.9)), lower["y"], lower["x"]) == near(result.b_basis, 2e-3)


def test_a_normal_plots_bounds_are_the_noncentral_t():
    chart = specs("fit", cases.fit("normal", VALUES))["probability-plot"]
    bounds = [each["data"]["values"] for each in layers(chart) if "bounds" in each["description"]]
    for rows, level in zip(bounds, (0.05, 0.95), strict=True):
        x, score = np.array([(row["x"], row["y"]) for row in rows]).T
        factor = stats.nct.ppf(level, 9, score * np.sqrt(10)) / np.sqrt(10)
        assert x == pytest.approx(np.mean(VALUES) + factor * np.std(VALUES, ddof=1), abs=0.5)


def test_a_large_samples_bounds_follow_the_textbook_variance():
    values = np.random.default_rng(1).normal(100, 5, 3000)
    chart = specs("fit", cases.fit("normal", values.tolist()))["probability-plot"]
    lower = drawn(chart, "95% bounds")
    error = values.std() * np.sqrt((1 + lower["y"] ** 2 / 2) / 3000)
    expected = values.mean() + values.std() * lower["y"] - stats.norm.ppf(0.95) * error
    assert lower["x"] == pytest.approx(expected, abs=0.01)


def test_a_histogram_holds_the_specimens_that_broke():
    left, right, shares = bars(specs("fit", cases.fit("normal", VALUES))["histogram"], "Specimens")
    assert shares == pytest.approx(np.histogram(VALUES, [*left, right[-1]])[0] / 10)
    censored = specs("fit", cases.fit("normal", VALUES, right_censored=[640] * 5))["histogram"]
    _, right, shares = bars(censored, "Specimens")
    assert (shares.sum(), right[-1]) == pytest.approx((10 / 15, 640))


def test_grouped_data_keep_their_own_bins():
    counts = [1, 4, 30, 5]
    groups = [{"lower": i, "upper": i + 1, "count": count} for i, count in enumerate(counts)]
    left, _, shares = bars(
        specs("fit", cases.fit("normal", groups=groups))["histogram"], "Specimens"
    )
    assert left.tolist() == [0, 1, 2, 3]
    assert shares == pytest.approx(np.divide(counts, 40), rel=1e-5)


def test_rounded_values_make_no_comb():
    values = np.repeat(np.arange(30) * 0.3 + 10, 20).tolist()
    shares = bars(specs("fit", cases.fit("normal", values))["histogram"], "Specimens")[2]
    assert shares[:-1] == pytest.approx(shares[0], rel=1e-5)


def test_the_margins_failing_bars_sum_to_the_failure_probability():
    body = pair(normal(400, 30), normal(300, 40), correlation=0.5)
    failing = drawn(specs("dependent-strength", body)["margin"], "Fails")
    assert failing["y"].sum() == near(stats.norm.sf(100 / np.sqrt(1300)), 1e-4)
    assert failing["x2"].max() == 0


def test_reliability_over_time_follows_the_path():
    body = {"coefficients": {"mean": [500, -0.01], "sd": [10]}, "stress": 300, "components": 3}
    chart = specs("degradation", body | {"target_reliability": 0.9})["reliability"]
    curve = drawn(chart, "Estimate")
    assert curve["y"] == pytest.approx(stats.norm.cdf(20 - curve["x"] / 1000) ** 3, abs=1e-5)


def test_a_contour_lies_where_the_failure_probability_is_its_level():
    sweep = [cases.axis("strength.mean", 400, 600), cases.axis("stress.sd", 10, 50, points=21)]
    chart = specs("sensitivity", pair(normal(500, 40), normal(300, 30), sweep=sweep))["contour"]
    outline = drawn(chart, "1e-6 to 1e-4")
    inner = (np.abs(outline["x"] - 500) < 99.9) & (np.abs(outline["y"] - 30) < 19.9)
    indices = (outline["x"] - 300) / np.hypot(40, outline["y"])
    assert inner.sum() > 10
    assert stats.norm.sf(indices[inner]) == pytest.approx(1e-6, rel=0.02)


def test_a_rings_outlines_run_in_opposite_senses_so_that_its_hole_stays_open():
    x, y = np.mgrid[-30:31, -30:31]
    loops = outlines(-np.abs(np.hypot(x, y) - 15), -5.0)
    areas = [np.sum(a[:-1] * b[1:] - a[1:] * b[:-1]) / 2 for a, b in (each.T for each in loops)]
    assert sorted(areas) == pytest.approx([-100 * np.pi, 400 * np.pi], rel=0.01)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (chance(0.99999998, 2e-8), "0.99999998"),
        (chance(2e-8), "2e-8"),
        (chance(1.0, 2.5e-30), "1 − 2.5e-30"),
        (chance(1e-100), "1e-100"),
        (chance(1.0, 0.0), "1"),
        (failure_chance(0.0, -881.5), "3.16e-882"),
        (number(24000.4), "24000"),
        (number(1.5e10), "1.5e10"),
        (cautious(0.9984267, 0.0015733), ("0.99842", "0.00158")),
        (cautious(0.12399, 0.87601), ("0.123", "0.877")),
        (list(log_ticks(1e-300, 1).values())[::3], ["1e-300", "1e-150", "1"]),
    ],
)
def test_numbers_read_well(text, expected):
    assert text == expected


def test_a_failure_probability_far_below_its_target_stays_in_view():
    body = {
        "coefficients": {"mean": [500, 0], "sd": [10]},
        "stress": 300,
        "at_times": [0, 5000],
        "target_reliability": 0.999999,
    }
    chart = specs("degradation", body)["failure-probability"]
    low, high = encoding(chart, "y")["scale"]["domain"]
    assert low < stats.norm.sf(20) < 1e-6 < high


def test_the_exact_value_stays_in_view_when_no_failure_was_drawn():
    body = pair(normal(18, 1), normal(0, 1), samples=1000, seed=1)
    chart = specs("simulation", body)["convergence"]
    assert encoding(chart, "y")["scale"]["domain"][0] < stats.norm.sf(18 / 2**0.5)
