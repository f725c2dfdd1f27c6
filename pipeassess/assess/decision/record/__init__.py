"""The engineer's recorded decisions, attached to the features that they are about."""
