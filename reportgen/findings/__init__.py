"""What may be claimed from the estimates, decided from unrounded values and without words."""
