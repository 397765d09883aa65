"""The two kinds of file store, as a failing disk or a careless operator reaches them: behind the portal's back."""

from contextlib import contextmanager

import boto3
from moto.server import ThreadedMotoServer

DAMAGES = ("changed", "truncated", "emptied", "grown", "missing", "unreadable")


class Store:
    def damage(self, sha256, how):
        content = self.read(sha256)
        if how == "missing":
            self.remove(sha256)
        elif how == "unreadable":
            self.make_unreadable(sha256)
        else:
            changed = content[:-1] + bytes([content[-1] ^ 1])
            contents = {"changed": changed, "truncated": content[:-1], "emptied": b"", "grown": content + b"0"}
            self.write(sha256, contents[how])


class Folder(Store):
    def __init__(self, folder):
        self.folder = folder
        self.environment = {"RISKPORTAL_FILES": str(folder)}

    def path(self, sha256):
        return self.folder / "sha256" / sha256[:2] / sha256

    def place(self, sha256):
        return str(self.path(sha256))

    def read(self, sha256):
        return self.path(sha256).read_bytes()

    def write(self, sha256, content):
        self.path(sha256).chmod(0o600)
        self.path(sha256).write_bytes(content)

    def remove(self, sha256):
        self.path(sha256).unlink()

    def make_unreadable(self, sha256):
        """A mode would not stop root."""
        self.remove(sha256)
        self.path(sha256).mkdir()


class Bucket(Store):
    def __init__(self, address, name):
        self.name = name
        self.environment = {
            "RISKPORTAL_FILES": f"s3://{name}/files",
            "AWS_ENDPOINT_URL": address,
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_ACCESS_KEY_ID": "test",
            "AWS_SECRET_ACCESS_KEY": "test",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_MAX_ATTEMPTS": "1",
        }
        keys = {"aws_access_key_id": "test", "aws_secret_access_key": "test"}
        self.client = boto3.client("s3", endpoint_url=address, region_name="us-east-1", **keys)
        self.client.create_bucket(Bucket=name)

    def _object(self, sha256):
        return {"Bucket": self.name, "Key": f"files/sha256/{sha256[:2]}/{sha256}"}

    def place(self, sha256):
        return "s3://{Bucket}/{Key}".format(**self._object(sha256))

    def read(self, sha256):
        return self.client.get_object(**self._object(sha256))["Body"].read()

    def write(self, sha256, content):
        self.client.put_object(**self._object(sha256), Body=content)

    def remove(self, sha256):
        self.client.delete_object(**self._object(sha256))

    def make_unreadable(self, sha256):
        """As a lifecycle rule does, by moving it to the archive."""
        self.client.put_object(**self._object(sha256), Body=self.read(sha256), StorageClass="GLACIER")


@contextmanager
def mock_s3():
    """Give the address of an S3 server on loopback."""
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    try:
        yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    finally:
        server.stop()
