"""Where pumped water can wait, and what limits the switching of the pumps that fill it."""
