import pytest
from hypothesis import HealthCheck, settings

from vid2prog.reference.engines import reference_if_installed

pytest_plugins = ["pytester"]

settings.register_profile(
    "project", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("project")


@pytest.fixture(scope="session")
def scratch():
    """The reference engine. Tests that use it skip where it is not installed."""
    return reference_if_installed() or pytest.skip("needs `vid2prog install-scratch`")
