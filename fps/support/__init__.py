"""What every layer needs: errors, limits, FLINT's settings, stored state and short texts."""
