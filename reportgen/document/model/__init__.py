"""What a document is made of: blocks, inline text, numbers and drawings."""
