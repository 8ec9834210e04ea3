"""From solubility to geology: paths through the crust, mass transfer and retrograde regions."""
