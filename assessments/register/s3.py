"""The file store in an S3 bucket. An upload there is whole or absent by itself."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from boto3.exceptions import Boto3Error
from botocore.exceptions import BotoCoreError, ClientError
from django.conf import settings
from django.core.files import File
from storages.backends.s3 import S3Storage

from assessments.register.damage import BLOCK_BYTES, StoreOutOfReach
from plugins.sdk import Message, text

_NO_SCRATCH = text("the scratch folder cannot be used ({cause})", "de tijdelijke map is niet te gebruiken ({cause})")
_NO_BUCKET = text("the bucket is out of reach ({cause})", "de bucket is onbereikbaar ({cause})")


@contextmanager
def _as_os_errors() -> Iterator[None]:
    """Turn boto's errors into `OSError`, so that callers need to know one kind of failure only."""
    try:
        yield
    except ClientError as error:
        code = error.response.get("Error", {}).get("Code")
        raise OSError(Message("S3 answered {code}", "S3 antwoordde {code}", code=code)) from error
    except (Boto3Error, BotoCoreError) as error:
        raise OSError(type(error).__name__) from error


class BucketStorage(S3Storage):
    def place_of(self, name: str) -> str:
        return f"s3://{self.bucket_name}/{self._normalize_name(name)}"

    def _open(self, name: str, mode: str = "rb") -> File:
        # Fetched now and to disk: the parent fetches on first read, into memory.
        try:
            copy = tempfile.TemporaryFile(dir=settings.SCRATCH_FOLDER)  # noqa: SIM115
        except OSError as error:
            raise StoreOutOfReach(_NO_SCRATCH.format(cause=error.strerror)) from error
        try:
            self._fetch(name, copy)
        except BaseException:
            copy.close()
            raise
        return File(copy, name)

    def _fetch(self, name: str, copy: IO[bytes]) -> None:
        try:
            with _as_os_errors():
                shutil.copyfileobj(super()._open(name, "rb").obj.get()["Body"], copy, BLOCK_BYTES)
        except FileNotFoundError:
            raise
        except OSError:
            # The object is to blame only if the bucket itself answers.
            self.check_reachable()
            raise
        copy.seek(0)

    def _save(self, name: str, content: File) -> str:
        with _as_os_errors():
            return super()._save(name, content)

    def delete(self, name: str) -> None:
        with _as_os_errors():
            super().delete(name)

    def exists(self, name: str) -> bool:
        with _as_os_errors():
            return super().exists(name)

    def check_reachable(self) -> None:
        try:
            with _as_os_errors():
                self.connection.meta.client.head_bucket(Bucket=self.bucket_name)
        except OSError as error:
            raise StoreOutOfReach(_NO_BUCKET.format(cause=error)) from error
