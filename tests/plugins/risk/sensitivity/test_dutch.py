from plugins.sdk import registry, run


def test_what_the_varied_plugin_says_keeps_its_dutch():
    base = {"plugin": "acceptable_risk", "input": {"policy_factor": 20, "people": 5000, "mortality": 0.01}}
    variations = [{"path": "mortality", "values": [0.02, -1]}, {"path": "fatalities", "values": [7]}]
    outcome = run(registry.get("sensitivity"), {"base": base, "variations": variations})
    _, _, refused, warned = outcome.output["variants"]
    assert outcome.dutch[refused["reason"]] == "mortality: -1 is negatief; een kans ligt tussen 0 en 1"
    assert outcome.dutch[warned["warnings"][0]].startswith("People maal mortality geeft 50 slachtoffers")
    assert (
        "Basis: De beleidsfactor ligt buiten het bereik van 0,1 tot 10 dat TAW (1985) geeft." in outcome.dutch.values()
    )
