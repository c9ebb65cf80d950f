"""What a report leaves out so that it lists no individual. docs/privacy.md states the rule."""
