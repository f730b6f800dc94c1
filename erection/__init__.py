"""The erection plan: supports, order, cranes and loads."""
