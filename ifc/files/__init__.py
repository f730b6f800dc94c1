"""Opening and saving: archives, STEP text and draft schemas."""
