"""The paper's evaluation: its graph generators, its protocols and its baselines."""
