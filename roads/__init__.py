"""Pavements as a trade: build-ups, quantities, stations and laying."""
