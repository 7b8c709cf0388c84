import json

import pytest

from tending import TendingError
from tending.model import require


def test_installed_module_is_returned():
    assert require("json", "plot") is json


def test_missing_extra_gives_the_install_command():
    with pytest.raises(TendingError, match=r'no_such_module.*pip install "\.\[plot\]"') as caught:
        require("no_such_module.pyplot", "plot")
    assert isinstance(caught.value, ImportError)
    assert isinstance(caught.value, ValueError)
