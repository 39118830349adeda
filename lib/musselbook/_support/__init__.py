"""What every part needs: errors, where the sources and the repository are, and our processes."""
