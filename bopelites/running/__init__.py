"""`optimize`: running a user's function on the points that a study asks for."""
