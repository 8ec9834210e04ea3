"""Pure water: equations of state, the boiling curve, ice and the dielectric constant."""
