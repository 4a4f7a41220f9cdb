"""Layer 4: what people look at. A scene is laid out once, and drawn as a page or a picture."""
