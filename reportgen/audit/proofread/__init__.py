"""Checking the numbers in a manuscript: `readers` give passages, `scanning` finds figures, and `judging` rules."""
