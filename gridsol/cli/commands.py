"""Each command, and the module of this package that defines a function of its name."""

COMMANDS = {
    "solubility": "fluids",
    "water": "fluids",
    "brine": "fluids",
    "models": "models",
}
