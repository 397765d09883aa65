"""A small OpenID Connect provider on loopback, whose every answer a test can change."""

import json
import threading
import time
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT = "portal"
SECRET = "a client secret that is for tests only"
EMAIL = "new@example.org"
ABSENT = object()


@cache
def private_key(name):
    return rsa.generate_private_key(65537, 2048)


def public_key(name="current", **fields):
    return jwt.algorithms.RSAAlgorithm.to_jwk(private_key(name).public_key(), as_dict=True) | fields


def _present(claims):
    return {name: value for name, value in claims.items() if value is not ABSENT}


class Provider(ThreadingHTTPServer):
    """`id_claims` and `user_claims` change the usual claims. `answers` replaces (status, body) by path."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.issuer = self.url
        self.nonce = None
        self.id_claims = {}
        self.user_claims = {}
        self.keys = [public_key(kid="1", alg="RS256")]
        self.signing = {"key": private_key("current"), "algorithm": "RS256", "headers": {"kid": "1"}}
        self.user_info_key = None
        self.answers = {}
        self.asked = []

    def answer(self, path):
        """Return the status, content type and body."""
        self.asked.append(path)
        if path in self.answers:
            status, body = self.answers[path]
            return status, "application/json", body
        if path == "/jwks":
            return 200, "application/json", {"keys": self.keys}
        if path == "/token":
            return 200, "application/json", {"id_token": self._id_token(), "access_token": "a"}
        if path == "/userinfo":
            return 200, *self._user_info()
        return 404, "text/plain", b"not found"

    def _id_token(self):
        now = int(time.time())
        usual = {"iss": self.issuer, "sub": "7", "aud": CLIENT, "iat": now, "exp": now + 600, "nonce": self.nonce}
        return jwt.api_jws.encode(json.dumps(_present(usual | self.id_claims)).encode(), **self.signing)

    def _user_info(self):
        claims = {"sub": "7", "email": EMAIL.upper(), "email_verified": True} | self.user_claims
        if self.user_info_key is None:
            return "application/json", _present(claims)
        claims = {"iss": self.issuer, "aud": CLIENT} | claims
        return "application/jwt", jwt.encode(_present(claims), self.user_info_key, "RS256").encode()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        status, content_type, body = self.server.answer(self.path)
        if status is None:
            return  # Hang up without an answer.
        if not isinstance(body, bytes):
            body = json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.end_headers()
        self.wfile.write(body)

    do_POST = do_GET

    def log_message(self, *_):
        pass


@contextmanager
def running_provider():
    with Provider() as server:
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
