"""What the standard says, typed values and units, reading and writing."""
