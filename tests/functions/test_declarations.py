"""What every worksheet function must satisfy."""

import math
import re

import pytest

from xlspares import InputError
from xlspares.functions import all_functions

pytestmark = pytest.mark.parametrize("function", all_functions().values(), ids=all_functions())


def test_its_help_fits_insert_function(function):
    assert re.fullmatch(r"[A-Z]+(_[A-Z]+)+", function.name)
    assert all(0 < len(text) <= 255 for text in (function.help, *(field.help for field in function.arguments)))


def test_optional_arguments_come_last(function):
    required = [field.required for field in function.arguments]
    assert required == sorted(required, reverse=True)


def test_its_example_gives_the_same_plain_result_twice(function):
    result = function(*function.example())
    rows = result if isinstance(result, list) else [[result]]
    assert len(set(map(len, rows))) == 1
    assert all(cell is None or type(cell) in (str, bool) or _is_date_or_finite(cell) for row in rows for cell in row)
    assert function(*function.example()) == result


def test_an_error_in_any_argument_is_passed_on(function):
    example = [*function.example(), *[None] * len(function.arguments)][: len(function.arguments)]
    for index in range(len(example)):
        with pytest.raises(InputError) as refusal:
            function(*example[:index], "#N/A", *example[index + 1 :])
        assert refusal.value.code == "#N/A"


def test_a_blank_required_argument_is_named(function):
    with pytest.raises(InputError, match=function.arguments[0].name):
        function(None, *function.example()[1:])


def _is_date_or_finite(cell):
    return hasattr(cell, "isoformat") or (type(cell) in (int, float) and math.isfinite(cell))
