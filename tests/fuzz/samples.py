"""Small invented text files that the readers accept, by file name."""

import json

from tests.support.files import RD, square


def _layer(*features):
    members = [{"type": "Feature", "geometry": geometry, "properties": properties} for geometry, properties in features]
    return json.dumps({"type": "FeatureCollection", "crs": RD, "features": members}, ensure_ascii=False, indent=1)


def _line(start):
    return {"type": "LineString", "coordinates": [[150_000 + start, 450_000], [151_250.5 + start, 450_000]]}


_STOCHASTS = [
    {"Id": "1", "Label": "Kleiïg", "ParameterType": "Phi"},
    {"Id": "2", "Label": "Veen", "ParameterType": "S"},
]
_CALCULATIONS = [
    {"Label": "Laag", "WaterLevel": -0.5, "Beta": 4.25, "Contributions": [{"Stochast": "1", "Alpha": 0.8}]},
    {"Label": "Hoog", "WaterLevel": 1.25, "Beta": 2.5, "Contributions": [{"Stochast": "2", "Alpha": -0.6}]},
]
_CORRELATIONS = [{"Stochast1": "1", "Stochast2": "2", "Correlation": 0.5}]

TEXTS = {
    "delivery.csv": """\
Actief,Scenario Identificatie,Scenarionaam,Scenariodatum,y-coordinaten doorbraaklocatie,\
x-coordinaten doorbraaklocatie,Gebiedsnaam,Overschrijdingsfrequentie,Lengte (km),Evacuatiefractie,Maximale waterdiepte
x,S1,Fryslân west TP,2024-03-14,450100.5,150010.5,Invented polder,1250,1.5,0.15,run1/dm1maxd0.asc
x,S2,Fryslân oost TP,2024-04-02,450200.5,150020.5,Invented polder,1250,2.25,0.25,run2/dm1maxd0.asc
x,S3,Fryslân noord TP+1D,2024-05-25,450300.5,150030.5,Invented polder,12500,3.5,0.5,run3/dm1maxd0.asc
""",
    "depth.asc": """\
ncols 3
nrows 3
xllcorner 100000.5
yllcorner 450000.5
cellsize 100
NODATA_value -9999
0.5 1.25 -9999
2.125 0 3.5
0.75 1.5 2.25
""",
    "fls_h.inc": """\
MAIN DIMENSIONS  MMAX  NMAX
 3 2
GRID  DX  X0  Y0
 100.0 100050.0 450050.0
START TIME T0: 1990.01.01 00:00:00
CLASSES OF INCREMENTAL FILE  H  C  Z  U  V
 0.02 -999 -999 -999 -999
 0.5 -999 -999 -999 -999
 1.6 -999 -999 -999 -999
ENDCLASSES
1.000000 0 1
1 1 1
2 1 1
1.500000 0 1
1 1 3
3 2 2
""",
    "damage_long.csv": """\
code,name,max_damage,depth,factor
1,Cafés,1600.5,0,0
1,Cafés,1600.5,0.5,0.25
1,Cafés,1600.5,2.5,1
2,Gras,0.15,0,0
2,Gras,0.15,1.5,0.75
""",
    "damage_wide.csv": "code,name,max_damage,0,0.5,2.5\n1,Cafés,1600.5,0,0.25,1\n2,Gras,0.15,0,0.5,0.75\n",
    "damage_curves.csv": "depth_cm,110,111\n0,0,0\n50,0.25,0.5\n250,0.75,1\n",
    "damage_maxima.csv": "object_type,damage\n110,50.5\n111,1600\n",
    "waterschadeschatter.cfg": """\
[algemeen]
inundatiediepte = [0.0, 0.05, 0.3]

[2]
omschrijving = Cafés
direct_eenheid = /m2
direct_gem = 1293.5
gamma_inundatiediepte = [0.0, 0.5, 1.0]
gamma_inundatieduur = [0.5, 1.0]
gamma_maand = [0.8, 1.0]

[41]
omschrijving = Gras
direct_eenheid = /ha
direct_gem = 1250
gamma_inundatiediepte = [0.0, 1.0, 1.0]
gamma_inundatieduur = [0.2, 0.9]
gamma_maand = [0.1, 1.0]
""",
    "sections.csv": """\
code,name,length_m,ipo_class,load_group,piping.d70.mean,piping.negligible_length_m
V1,Oostzijde één,1250.5,III,boezem,0.00025,100.5
V2,Westzijde,300,IV,boezem,0.0003,0
V3,Noordzijde,2400,V,rivier,0.00018,1200
""",
    "sections.geojson": _layer(
        (_line(0), {"code": "V1", "name": "Oostzijde één", "length_m": 1250.5, "ipo_class": "III"}),
        (_line(1250.5), {"code": "V2", "name": "Westzijde", "length_m": 1250, "ipo_class": "IV"}),
    ),
    "neighbourhoods.csv": "buurtcode,buurtnaam,aantal_inwoners,wkt\n"
    + f'BU01,Fryslân,1250,"{square(0)}"\nBU02,Oost,35,"{square(1)}"\nBU03,West,12400,"{square(2)}"\n',
    "neighbourhoods.geojson": _layer(
        (square(0).__geo_interface__, {"buurtcode": "BU01", "buurtnaam": "Fryslân", "aantal_inwoners": 1250}),
        (square(1).__geo_interface__, {"buurtcode": "BU02", "buurtnaam": "Oost", "aantal_inwoners": -99997}),
    ),
    "areas.csv": """\
code,name,flood_probability,evacuation_fraction,fatalities
A6,Fryslân,0.0005,0.15,1250
A7,Noordoostpolder,0.00025,0.55,35.5
A8,Flevoland,0.001,0.25,2400
""",
    "areas.geojson": _layer((square(0).__geo_interface__, {"code": "A6", "name": "Fryslân", "fatalities": 1250})),
    "breaches.csv": "code,name,x,y\nB1,Fryslân,150010.5,450100.25\nB2,Oost,150020,450200\nB3,West,150030.5,450300\n",
    "breaches.geojson": _layer(
        ({"type": "Point", "coordinates": [150_010.5, 450_100.25]}, {"code": "B1", "name": "Fryslân"}),
        ({"type": "Point", "coordinates": [150_020, 450_200]}, {"code": "B2", "name": "Oost"}),
    ),
    "surface_lines.csv": """\
LOCATIONID;X1;Y1;Z1;X2;Y2;Z2;X3;Y3;Z3;X4;Y4;Z4
p1;120000;490000;-1.25;120006;490008;2.5;120009;490012;2.5;120024;490032;-3.125
p2;120100;490000;-1.5;120106;490008;2.25;120109;490012;2.25;120124;490032;-2.75
""",
    "surface_points.csv": """\
LOCATIONID,X,Y,Z
p1,120000,490000,-1.25
p1,120006,490008,2.5
p1,120009,490012,2.5
p1,120024,490032,-3.125
""",
    "characteristic_points.csv": """\
LOCATIONID;X_Kruin buitentalud;Y_Kruin buitentalud;Z_Kruin buitentalud;\
X_Kruin binnentalud;Y_Kruin binnentalud;Z_Kruin binnentalud
p1;120006;490008;2.5;120009;490012;2.5
p2;120106;490008;2.25;120109;490012;2.25
""",
    "slope.prfl": """\
VERSIE 4.0
ID Fryslân1

RICHTING 270.5

DAM 0
DAMHOOGTE 0

VOORLAND 2
-50.000\t1.250\t1.000
-12.500\t1.500\t1.000

DAMWAND 0
KRUINHOOGTE 5.25
DIJK 2
-12.500\t1.500\t0.900
0.000\t5.250\t1.000

MEMO
Invented
""",
    "hfreq.txt": "   3\n   2.250000      0.3500000\n   2.500000      6.2500000E-02\n   3.125000      1.2500000E-04\n",
    "water_levels.csv": "return_period,level\n10,-0.25\n100,0.5\n1250,1.125\n10000,1.75\n",
    "exceedance.csv": "level,probability\n-0.25,0.1\n0.5,0.01\n1.125,0.0008\n1.75,0.00001\n",
    "fragility.csv": "level,failure_probability\n-0.25,0.000012\n0.5,0.0025\n1.125,0.125\n1.75,0.6\n",
    "fragility.json": json.dumps(
        {"Stochasts": _STOCHASTS, "Calculations": _CALCULATIONS, "Correlations": _CORRELATIONS},
        ensure_ascii=False,
        indent=1,
    ),
    "soils.csv": "code;yd;ys;phi;cohesie\nKleiïg zand;16.5;18.25;27.5;1.5\nVeen;10.125;10.5;20;2\nZand;18;20;32.5;0\n",
    "input.json": json.dumps(
        {"flood_probability": 0.0008, "evacuation": [{"name": "Géén", "probability": 1, "fraction": 0.15}]},
        ensure_ascii=False,
        indent=1,
    ),
    "input.yaml": """\
flood_probability: 0.0008
include_dry_cells: false
evacuation:
  - name: Géén
    probability: 1
    fraction: 0.15
""",
}
