# The OpenGL backend.
