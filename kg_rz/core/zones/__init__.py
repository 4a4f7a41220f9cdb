"""How reasoning zones are found, ranked into an atlas, and followed from run to run."""
