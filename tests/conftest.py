import pytest
from hypothesis import HealthCheck, settings

from . import real_data

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data():
    """The folder of other people's data, which lives outside the repository."""
    if not real_data.FOLDER.is_dir():
        pytest.skip(f"the real data is absent: set {real_data.SETTING}, as docs/data.md says")
    return real_data.FOLDER
