"""Layer 1: what every other layer uses, such as errors, settings and the wording of messages."""
