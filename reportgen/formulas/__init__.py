"""The formulas of `derive`: text to a checked tree, and the tree in words. data/derive gives a tree its values."""
