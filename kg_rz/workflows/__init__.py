"""Layer 4: each job from start to end, such as a load, a run or a change."""
