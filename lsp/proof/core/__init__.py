"""The core, on which every proof stands. It imports the standard library and z3, and no more.

Read it in this order: terms, meaning, normal, calculus, kernel, ground, smt, solver.
"""
