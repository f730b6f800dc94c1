"""One model with its settings and its chain of stages; selecting in it, and setting values."""
