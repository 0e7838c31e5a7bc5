"""The messages of the API, generated from its protos."""
