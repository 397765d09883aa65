"""Against a small identity provider on loopback."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import jwt
import pytest
import requests
from cryptography.hazmat.primitives.asymmetric import rsa


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        key = jwt.algorithms.RSAAlgorithm.to_jwk(server.key.public_key(), as_dict=True) | {"kid": "1", "alg": "RS256"}
        token = jwt.encode(server.claims, server.key, "RS256", {"kid": "1"})
        answers = {
            "/jwks": {"keys": [key]},
            "/token": {"id_token": token, "access_token": "a"},
            "/userinfo": server.claims,
        }
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(answers[self.path]).encode())

    do_POST = do_GET

    def log_message(self, *_):
        pass


@pytest.fixture
def provider():
    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as server:
        server.key = rsa.generate_private_key(65537, 2048)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.slow
def test_only_a_known_verified_address_signs_in(new_portal, provider):
    urls = {
        f"{name.upper()}_URL": f"http://127.0.0.1:{provider.server_port}/{name}"
        for name in ("authorization", "token", "userinfo", "jwks")
    }
    named = urls | {"CLIENT_ID": "portal", "CLIENT_SECRET": "for tests only"}
    portal = new_portal(env={f"RISKPORTAL_OIDC_{name}": value for name, value in named.items()})
    administrator = portal.api("administrator")
    member = administrator.post("members", {"username": "new", "organisation": "province", "email": "new@example.org"})

    def signs_in(**claims):
        browser = requests.Session()
        asked = parse_qs(
            urlsplit(browser.get(f"{portal.url}/oidc/authenticate/", allow_redirects=False).headers["Location"]).query
        )
        usual = {"email": "NEW@example.org", "email_verified": True, "aud": "portal", "exp": time.time() + 600}
        provider.claims = usual | {"nonce": asked["nonce"][0]} | claims
        answer = browser.get(asked["redirect_uri"][0], params={"code": "c", "state": asked["state"][0]})
        assert answer.status_code < 500
        return browser.get(f"{portal.url}/", allow_redirects=False).status_code == 200

    assert signs_in()
    assert not signs_in(email="stranger@example.org")
    assert not signs_in(email_verified=False)
    assert not signs_in(aud="another client")
    assert not signs_in(exp=time.time() - 600)
    administrator.patch(f"members/{member['id']}", {"active": False})
    assert not signs_in()
