import pytest
from scipy.special import ndtr

from plugins.readers.levees.fragility_curves import read_fragility_curve
from tests.support.files import no_warning, public, refusal, text_file


@pytest.mark.parametrize(
    "content",
    [
        "level,beta\n1,3\n2,0\n",
        "Faalkans;Waterstand\n50%;2\n0,0013499;1\n",
        "h,β,pf\n1,3,0.00135\n2,,0.5\n",
        '{"Calculations": [{"WaterLevel": 2, "Beta": 0}, {"WaterLevel": 1, "Beta": 3}]}',
    ],
)
def test_layouts(tmp_path, content):
    curve = read_fragility_curve(text_file(tmp_path, content), no_warning)
    assert [(point.level, round(point.beta, 4)) for point in curve.points] == [(1, 3), (2, 0)]


def test_certain_outcomes_stay_finite(tmp_path):
    warnings = []
    curve = read_fragility_curve(text_file(tmp_path, "level,pf\n1,0\n2,0.5\n3,1\n"), warnings.append)
    assert [point.beta for point in curve.points] == [8, 0, -8]
    assert "exactly 0" in warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("level,pf\n1,5\n2,50\n", "row 3, column B (pf): 50 is above 1"),
        ("level,beta\n1,3\n1,2\n", "more than once"),
        ("level,beta,pf\n1,3,0.4\n2,0,0.5\n", "does not go with"),
        (
            '{"Calculations": [{"WaterLevel": 2, "Beta": "NaN"}]}',
            "Calculations[0].Beta: this calculation has no result",
        ),
        ('{"Calculations": 3}', "must be a list"),
        ("[]", "not a fragility export"),
    ],
)
def test_faults(tmp_path, content, message):
    assert message in refusal(read_fragility_curve, text_file(tmp_path, content), no_warning)


def test_the_real_piping_curve_keeps_its_smallest_probability(shared):
    warnings = []
    first = read_fragility_curve(public(shared, "ci_piping_curve.csv"), warnings.append).points[0]
    assert ndtr(-first.beta) == pytest.approx(1.9555376830502523e-32, rel=1e-9, abs=0)
    assert "rises to 1.1 m" in warnings[0]  # The file has 3.2e-25 at 1.0 m and 1.9e-25 at 1.1 m.


def test_the_real_dstability_export(shared):
    curve = read_fragility_curve(public(shared, "dstability_FC1.json"), no_warning)
    assert [(point.level, round(point.beta, 3)) for point in curve.points] == [(7.5, 6.454), (12, 3.37)]
    assert sum(alpha**2 for alpha in curve.points[0].contributions.values()) == pytest.approx(1)
    assert len(curve.correlations) == 4


@pytest.mark.parametrize(
    "content",
    [
        "level (cm NAP),beta\n100,3\n200,0\n",
        "Waterstanden in cm\nwaterstand;beta\n100;3\n200;0\n",
        "level,unit,beta\n10,dm,3\n20,dm,0\n",
        "#UNIT=ft\nlevel,beta\n3.28084,3\n6.56168,0\n",
    ],
)
def test_levels_in_a_stated_unit_are_converted(tmp_path, content):
    warnings = []
    curve = read_fragility_curve(text_file(tmp_path, content), warnings.append)
    assert [point.level for point in curve.points] == pytest.approx([1, 2])
    assert "converted to metres" in warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("section,level,beta\nA,1,3\nB,1.5,2.5\nA,2,2\nB,2.5,1\n", "several curves, by section"),
        ("case,level,beta\nwet,1,3\n,2,2\ndry,1.5,5\n,2.5,1.5\n", "several curves, by case"),
        ("level,beta\n1,3\n2,2\n1.5,5\n2.5,1.5\n", "a second curve seems to start at the level 1.5"),
        ("level,beta\n1,3\n1.5,5\n2,2\n2.5,4\n3,1\n", "zigzags at 1.5, 2.5"),
        ("level,beta\n100,3\n200,0\n", "span 100 m"),
        ("level (m),unit,beta\n1,cm,3\n2,cm,0\n", "gives the levels in cm, m"),
        ("level,pf (‰)\n1,0.1\n2,0.9\n", "per mille"),
        ("level,beta,pf\n1,3,0.00135\n2,2,1\n", "does not go with"),
    ],
)
def test_what_is_not_one_curve_in_known_units_is_refused(tmp_path, content, message):
    assert message in refusal(read_fragility_curve, text_file(tmp_path, content), no_warning)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("level,beta,beta after\n1,3,4\n2,0,1\n", "the column beta after is not used"),
        ("level,beta,corrected beta\n1,4,3\n2,1,0\n", "the column corrected beta is not used"),
        ("level,kans,cond. faalkans\n1,0.01,0.1\n2,0.02,0.5\n", "the column cond. faalkans is not used"),
        ("waterstand,peil,beta\n1,-2,3\n2,-2,0\n", "the column peil is not used"),
        ("level,beta,run\n1,3,a\n2,2,b\n3,1,a\n4,0,b\n", "the rows differ in run"),
    ],
)
def test_a_choice_between_readings_is_said(tmp_path, content, words):
    warnings = []
    read_fragility_curve(text_file(tmp_path, content), warnings.append)
    assert words in warnings[0]


def test_a_name_on_every_row_and_remarks_are_no_second_curve(tmp_path):
    content = "section,id,level,beta,remark\nA,1,1,3,\nA,2,2,2,design level\nA,3,3,0,crest\n"
    assert len(read_fragility_curve(text_file(tmp_path, content), no_warning).points) == 3


@pytest.mark.parametrize(
    "header",
    [
        "waterstand,faalkans,conditionele faalkans",
        "waterstand,faalkans,P(f|h)",
        "level,probability,Pf",
        "level,failure probability,conditional failure probability",
        "Water level (m NAP),Contribution,Conditional failure probability",
    ],
)
def test_the_conditional_probability_goes_before_a_contribution(tmp_path, header):
    content = f"{header}\n1,0.0001,0.0013499\n2,0.0002,0.5\n"
    curve = read_fragility_curve(text_file(tmp_path, content), [].append)
    # Φ(−3) = 0.0013499 and Φ(0) = 0.5, from the table of the normal distribution.
    assert [point.beta for point in curve.points] == pytest.approx([3, 0], abs=1e-4)
