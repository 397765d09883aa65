"""How figures are written on the validation page."""


def table(header, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows])


def scientific(value, decimals=1):
    return f"{value:.{decimals}e}".replace("e-0", "e-")
