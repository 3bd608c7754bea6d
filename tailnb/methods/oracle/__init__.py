"""Oracle estimation, after Grama and Spokoiny: the fitted Pareto index and the choice of k."""
