"""What authors write in sympy, and its reading as the core's terms. It is trusted."""
