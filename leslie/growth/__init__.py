"""The long run: growth rate, eigenvectors, and what follows from them."""
