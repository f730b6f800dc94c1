"""Carrying entered data from one issue of a supplier's model to the next."""
