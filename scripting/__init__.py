"""The methods of `Model`, by topic. Each declares a signature, documents it, and calls its use case."""
