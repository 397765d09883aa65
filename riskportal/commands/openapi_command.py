"""`riskportal openapi`: print the OpenAPI document."""

import argparse
import os
import sys

import django

from riskportal.services import needs, packages, running


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It includes the schemas of the installed plugins."


def run(arguments: argparse.Namespace) -> None:
    packages.ensure(needs.GEO_LIBRARIES)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", running.SETTINGS)
    django.setup()
    from assessments.api.views.description import openapi_document

    sys.stdout.buffer.write(openapi_document().encode())
