"""How far a statement is believed, given the sources that assert it."""
