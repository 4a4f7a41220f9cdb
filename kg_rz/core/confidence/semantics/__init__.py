"""The rules by which edges move confidence: a module for each, behind `base.Semantics`."""
