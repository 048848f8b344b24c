"""What stages hand each other: tables, batches and retrieved sources."""
