"""What users can do, each wired once. `Model`, the commands and the operators only declare how it is offered."""
