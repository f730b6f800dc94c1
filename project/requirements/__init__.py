"""A client's requirements: reading them, keeping them in the project, and the fields that they define."""
