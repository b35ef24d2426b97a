"""A liquid's limit is on all the additive in it, which only a receipt thins. Expected values are mass balances."""

import pytest

from tests.helpers import DIESEL, injection, pipe, pump, run

LEG = pipe(length=10_000)


@pytest.mark.parametrize(
    ("between", "total"),
    [
        ([], 12 + 5),
        ([{"kind": "receipt", "flow": "200 m3/h"}], 12 * 400 / 600 + 5),
        ([{"kind": "receipt", "flow": "50 m3/h"}, LEG, {"kind": "receipt", "flow": "30 m3/h"}], 12 * 400 / 480 + 5),
        ([{"kind": "delivery", "flow": "100 m3/h"}], 12 + 5),
        ([{"kind": "delivery", "flow": "100 m3/h"}, LEG, {"kind": "receipt", "flow": "150 m3/h"}], 12 * 300 / 450 + 5),
        ([pump(head="20 m")], 12 + 5),
    ],
)
def test_the_total_at_the_second_skid(between, total):
    line = injection("decaying", 12), LEG, *between, injection("decaying", 5), LEG
    result = run(*line, fluid=DIESEL | {"additive_limit": "14 ppm"})
    found = next(check for check in result.checks if check.code == "additive-limit")
    assert (found.limit.element, found.limit.value) == (len(line) - 2, pytest.approx(total))
    assert found.state == ("pass" if total < 14 else "fail")
