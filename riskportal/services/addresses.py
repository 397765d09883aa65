"""Where the private servers listen: on Unix sockets, in folders that only their owner can enter."""

import hashlib
import os
import pwd
import stat
from pathlib import Path
from urllib.parse import quote

from riskportal.errors import CannotStart
from riskportal.home import home

DATABASE = "riskportal"
POSTGRES_PORT = 5432  # Only a part of the socket's name; no TCP port is opened.


def postgres_account() -> pwd.struct_passwd | None:
    """Return the account as which root runs PostgreSQL, which refuses to run as root. Others need none."""
    if os.geteuid() != 0:
        return None
    try:
        return pwd.getpwnam("postgres")
    except KeyError:
        return pwd.getpwnam("nobody")


def socket_folder(server: str) -> Path:
    """Return the folder for a server's socket. It is not in the home, since its path has at most 107 characters."""
    installation = hashlib.sha256(bytes(home())).hexdigest()[:16]
    return Path("/tmp", f"riskportal-{os.geteuid()}-{installation}-{server}")


def check_private(folder: Path) -> Path:
    """Return the folder, unless somebody else made it or may enter it: anyone can make a folder in /tmp."""
    account = postgres_account()
    try:
        found = folder.lstat()
    except FileNotFoundError:
        return folder
    ours = found.st_uid == os.geteuid() or (account and found.st_uid == account.pw_uid)
    if not (stat.S_ISDIR(found.st_mode) and ours and stat.S_IMODE(found.st_mode) == 0o700):
        raise CannotStart(f"{folder} is not a private folder of this user; remove it")
    return folder


def database_url(name: str = DATABASE) -> str:
    folder = check_private(socket_folder("postgres"))
    return f"postgres://{DATABASE}@{quote(str(folder), safe='')}:{POSTGRES_PORT}/{name}"


def redis_socket() -> Path:
    return check_private(socket_folder("redis")) / "redis.sock"


def redis_url() -> str:
    return f"unix://{redis_socket()}"
