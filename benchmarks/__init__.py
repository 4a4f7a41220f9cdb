"""Speed, measured as ratios to an honest baseline in the same run."""
