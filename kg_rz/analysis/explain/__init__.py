"""Why a belief has its confidence and status. Start at `explanation.py`."""
