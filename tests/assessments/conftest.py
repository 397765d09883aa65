"""Django in the tests' own process, on a private PostGIS. Each test's writes are rolled back.

`transactional_db` cannot work here, since the database refuses TRUNCATE. Use `portal` for what needs commits.
"""

import os
import sys
from types import SimpleNamespace

import django
import pytest
from django.conf import settings

from plugins.sdk import registry
from riskportal.home import home
from riskportal.services import running
from tests.support.harness.migrated import copy_database_to
from tests.support.outside import SITE

running.install_system_packages()
os.environ["DJANGO_SETTINGS_MODULE"] = running.SETTINGS
django.setup()
# Each test client builds the middleware anew, and WhiteNoise would then index all static files: a sixth of the time.
settings.WHITENOISE_AUTOREFRESH = True


@pytest.fixture(scope="session")
def django_db_setup(django_db_blocker):
    """Gives the members' tokens."""
    from django.db import connections

    tokens = copy_database_to(home())
    with running.private_servers(broker=True):
        yield tokens
        with django_db_blocker.unblock():
            connections.close_all()


@pytest.fixture
def outside_plugins():
    sys.path.append(str(SITE))
    registry.forget()
    yield
    sys.path.remove(str(SITE))
    registry.forget()


@pytest.fixture
def api(db, django_db_setup, outside_plugins):
    """A client for each member of the cast, as `api.province`, and `api.anonymous`."""
    from tests.support.clients.local_api import LocalApi

    return SimpleNamespace(
        anonymous=LocalApi(None), **{name: LocalApi(token) for name, token in django_db_setup.items()}
    )


@pytest.fixture
def users(db):
    from assessments.accounts.models import User

    return SimpleNamespace(**{user.username: user for user in User.objects.all()})


@pytest.fixture
def area(api):
    return api.province.post("areas", {"code": "P1", "name": "Test polder", "flood_probability": "1/1000"})


@pytest.fixture
def section(api, area):
    inputs = {"freeboard": {"crest_level": 0.5}, "test_level": -0.25}
    return api.waterboard.post("sections", {"area": area["id"], "code": "S1", "length_m": 600, "inputs": inputs})
