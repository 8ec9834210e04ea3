"""Gibbs energies of aqueous species, minerals and gases, and of reactions among them."""
