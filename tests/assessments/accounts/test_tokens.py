from datetime import timedelta

from django.utils import timezone
from knox.models import AuthToken

from tests.support.clients.local_api import LocalApi


def test_a_token_works_until_it_is_revoked(api):
    issued = api.province.post("tokens", {"days": 1})
    client = LocalApi(issued["token"])
    assert client.get("me")["organisation"]["role"] == "province"
    assert issued["token"] not in str(api.province.get("tokens")) + str(api.auditor.list("ledger"))
    api.waterboard.call("DELETE", f"tokens/{issued['key']}", expect=404)
    api.province.call("DELETE", f"tokens/{issued['key']}", expect=204)
    client.get("me", 401)


def test_a_token_expires(api):
    issued = api.province.post("tokens", {"days": 1})
    AuthToken.objects.filter(token_key=issued["key"]).update(expiry=timezone.now() - timedelta(seconds=1))
    assert LocalApi(issued["token"]).get("me", 401)["status"] == 401
