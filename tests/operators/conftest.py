from importlib.util import find_spec

import pytest


@pytest.fixture(scope="session", params=["standalone", "bonsai"])
def host(request):
    if request.param == "bonsai" and find_spec("bonsai") is None:
        pytest.skip("Bonsai is not importable")
    from support.blender import disable, enable

    names = ["castway", "bonsai"] if request.param == "bonsai" else ["castway"]
    for name in names:
        enable(name)
    yield request.param
    for name in names:
        disable(name)


@pytest.fixture
def app(host, tmp_path):
    from support.blender import App

    return App(host, tmp_path)
