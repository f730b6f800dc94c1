"""What the viewport shows: objects, painting, visibility, selecting and rendering. It knows no host and no session."""

GLOBAL_ID = "GlobalId"
STEP_ID = "castway_id"
"""The custom properties by which an object of the standalone host names its element."""
ORIGIN = "castway_origin"
"""That of their collection: the point of the model, in metres, that lies at the viewport's origin."""
