"""Large non-negative rational matrices, whose eigenvectors have digits before they have a field."""
