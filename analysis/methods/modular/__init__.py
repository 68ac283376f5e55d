"""The steps of the modular method, for a reader to follow. The solvers take the same ones on their own structures."""
