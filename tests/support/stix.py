"""An invented D-Stability project of one clay slope."""

import json

from tests.support.files import zip_file


def point(x, z):
    return {"X": x, "Z": z}


def documents(direction=1):
    def line(*points):
        return [point(direction * x, z) for x, z in points]

    ids = {"GeometryId": "2", "SoilLayersId": "3", "WaternetId": "4", "StateId": "5", "LoadsId": "6"}
    stage = {"Label": "High water", **ids, "ReinforcementsId": "7"}
    calculation = {"Label": "Circle", "CalculationSettingsId": "8", "ResultId": "9"}
    circle = {"Center": point(direction * 16, 9), "Radius": 10}
    outline = line((0, 4), (10, 4), (18, 0), (40, 0), (40, -6), (0, -6))
    load = {"Start": direction * 7, "End": direction * 9.5, "Magnitude": 13, "Spread": 0}
    soil = {
        "Id": "40",
        "Name": "Kleiïg zand",
        "MohrCoulombClassicShearStrengthModel": {"Cohesion": 5, "FrictionAngle": 25},
    }
    for side in ("Above", "Below"):
        soil[f"VolumetricWeight{side}PhreaticLevel"] = 17
        soil[f"ShearStrengthModelType{side}PhreaticLevel"] = "MohrCoulombClassic"
    return {
        "scenarios/scenario.json": {"Label": "Invented", "Stages": [stage], "Calculations": [calculation]},
        "geometries/geometry.json": {"Id": "2", "Layers": [{"Id": "30", "Points": outline}]},
        "soillayers/soillayers.json": {"Id": "3", "SoilLayers": [{"LayerId": "30", "SoilId": "40"}]},
        "waternets/waternets.json": {
            "Id": "4",
            "PhreaticLineId": "50",
            "HeadLines": [{"Id": "50", "Points": line((0, 3), (18, -0.5))}],
        },
        "states/states.json": {"Id": "5"},
        "loads/loads.json": {"Id": "6", "UniformLoads": [load], "Earthquake": {"IsEnabled": False}},
        "reinforcements/reinforcements.json": {"Id": "7", "Nails": []},
        "calculationsettings/calculationsettings.json": {
            "Id": "8",
            "AnalysisType": "Bishop",
            "Bishop": {"Circle": circle},
        },
        "results/bishop/bishopresult.json": {"Id": "9", "FactorOfSafety": 1.9, "Circle": circle},
        "soils.json": {"Soils": [soil]},
    }


def stix_file(folder, content, encoding="utf-8"):
    """Bytes are packed as they are."""
    packed = {
        name: each if isinstance(each, bytes) else json.dumps(each, ensure_ascii=False).encode(encoding)
        for name, each in content.items()
    }
    return zip_file(folder, packed, "levee.stix")
