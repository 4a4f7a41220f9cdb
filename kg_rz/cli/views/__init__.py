"""How each kind of answer is printed for a person. `--json` bypasses these."""
