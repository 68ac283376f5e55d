import gc

import pytest

from equipment.common.garbage import collecting_seldom


def test_the_collector_is_left_as_it_was_after_nested_use_and_an_error():
    before = gc.get_threshold()
    with collecting_seldom():
        with pytest.raises(KeyError), collecting_seldom():
            raise KeyError
        assert gc.get_threshold()[0] > before[0]
    assert gc.get_threshold() == before
