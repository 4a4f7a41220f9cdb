"""Layer 4: draws a graph. It is laid out once as a scene, then rendered as a page or a picture."""
