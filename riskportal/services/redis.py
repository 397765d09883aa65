"""The private Redis. It carries messages only, so it keeps nothing on disk."""

import signal
import subprocess

import redis

from riskportal.services import addresses
from riskportal.services.server import PrivateServer


class Redis(PrivateServer):
    name = "redis"
    stop_signal = signal.SIGTERM

    def launch(self) -> subprocess.Popen[bytes]:
        socket = ["--port", "0", "--unixsocket", str(addresses.redis_socket()), "--unixsocketperm", "700"]
        return self.spawn(["redis-server", *socket, "--save", "", "--appendonly", "no", "--dir", str(self.sockets)])

    def answers(self) -> bool:
        try:
            with redis.Redis.from_url(addresses.redis_url(), socket_timeout=5) as client:
                return bool(client.ping())
        except redis.RedisError:
            return False
