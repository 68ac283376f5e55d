"""Static trees: decision diagrams, probability, importance, cut sets, grey numbers and Latin hypercube sampling."""
