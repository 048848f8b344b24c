"""What the rule files need beyond the library. Nothing here imports pandas."""
