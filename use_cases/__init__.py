"""What users can do, each wired once. `Model`, the commands and the operators only declare how it is offered."""

# They teach queries their stations, and messages what roads call their elements.
from ..roads import elements, stations  # noqa: F401
