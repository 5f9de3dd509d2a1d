import pytest

from tests.hosts.libreoffice.calc import Calc


@pytest.fixture(scope="session")
def calc(tmp_path_factory):
    return Calc(tmp_path_factory.mktemp("libreoffice") / "José Ñ")
