"""What people look at: a scene is chosen and laid out once, and drawn as a page or a picture."""
