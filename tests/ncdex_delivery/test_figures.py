from decimal import Decimal

import pytest
from babel.numbers import format_decimal

from ncdex_delivery.figures import grouped, rounded
from ncdex_delivery.tables.values.numbers import parse_figure


@pytest.mark.parametrize("places", [0, 2, 3])
def test_lakh_grouping_agrees_with_babel(places):
    pattern = "#,##,##0." + "0" * places if places else "#,##,##0"
    for digits in ("0", "5", "-4", "-995", "1234567", "-99999999"):
        for power in range(-9, 12):
            value = Decimal(digits).scaleb(power)
            figure = rounded(value, Decimal(1).scaleb(-places))
            expected = format_decimal(figure, pattern, locale="en_IN").replace("-", "−")
            assert grouped(value, places) == expected


@pytest.mark.parametrize("whole", ["0", "1", "012", "125", "0125", "4970", "123456789012"])
@pytest.mark.parametrize("fraction", ["", ".2", ".25", ".250", ".2500"])
def test_a_plain_number_is_read_as_it_is_with_a_sign(whole, fraction):
    assert repr(parse_figure(whole + fraction)) == repr(parse_figure(f"+{whole}{fraction}"))
