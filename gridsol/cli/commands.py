"""Each command, and the module of this package that defines a function of its name."""

COMMANDS = {
    "solubility": "fluids",
    "water": "fluids",
    "brine": "fluids",
    "logk": "reactions",
    "properties": "reactions",
    "species": "reactions",
    "export": "export",
    "models": "models",
}
