"""What every layer needs: errors, limits, the door to FLINT, stored state and short texts."""
