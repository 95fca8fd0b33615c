import pytest

from .real_data import DEFAULT, folder


def test_the_setting_names_the_folder(tmp_path):
    assert folder({}) == folder({"LESLIE_DATA": ""}) == DEFAULT
    assert folder({"LESLIE_DATA": str(tmp_path)}) == tmp_path.resolve()
    with pytest.raises(NotADirectoryError, match="LESLIE_DATA"):
        folder({"LESLIE_DATA": str(tmp_path / "absent")})
