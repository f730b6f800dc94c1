"""What suppliers' files state, and taking it over."""
