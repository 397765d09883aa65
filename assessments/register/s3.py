"""The file store in an S3 bucket. An upload there is whole or absent by itself."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.exceptions import BotoCoreError, ClientError
from django.conf import settings
from django.core.files import File
from storages.backends.s3 import S3Storage


@contextmanager
def _as_os_errors() -> Iterator[None]:
    """So that callers need to know one kind of failure only."""
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        raise OSError(type(error).__name__) from error


class BucketStorage(S3Storage):
    def _open(self, name: str, mode: str = "rb") -> File:
        # Fetched now and to disk: the parent fetches on first read, into memory.
        copy = tempfile.TemporaryFile(dir=settings.SCRATCH_FOLDER)  # noqa: SIM115
        with _as_os_errors():
            shutil.copyfileobj(super()._open(name, mode).obj.get()["Body"], copy, 2**20)
        copy.seek(0)
        return File(copy, name)

    def _save(self, name: str, content: Any) -> str:
        with _as_os_errors():
            return super()._save(name, content)

    def exists(self, name: str) -> bool:
        with _as_os_errors():
            return super().exists(name)

    def check_reachable(self) -> None:
        with _as_os_errors():
            self.connection.meta.client.head_bucket(Bucket=self.bucket_name)
