"""The 78 dike-ring parts of Deltares (2011) in 2040, as input."""

import csv
from pathlib import Path

DATA = Path(__file__).resolve().parents[4] / "assessments" / "demo" / "data"


def table(name):
    with (DATA / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def netherlands(reference=1, correlation=0.9, relief=False, only=None):
    """`correlation` takes the place of each 0.9 in table 2.6."""
    areas = [
        {
            "code": row["code"],
            "name": row["name"],
            "subsystem": row["subsystem"],
            "group": row["correlation_group"],
            "flood_probability": f"1/{row[f'return_period_ref{reference}']}",
            "fatalities": int(row["fatalities_2040"]),
        }
        for row in table("dike_ring_parts.csv")
        if only in (None, row["subsystem"])
    ]
    subsystems = {
        "benedenrivieren": {"correlation": correlation},
        "bovenrivieren": {"correlation": correlation, "correlation_between_groups": 0.5},
        "ijsselmeer": {"correlation": 0.75},
        "kust-noord": {"correlation": correlation, "correlation_between_groups": 0.5},
        "kust-zuid": {"correlation": correlation},
    }
    return {
        "areas": areas,
        "subsystems": {only: subsystems[only]} if only else subsystems,
        "relief": table("relief.csv") if relief else [],
    }
