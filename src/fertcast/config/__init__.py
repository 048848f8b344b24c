"""Settings: the schema in workflow/schema is the one source of keys, defaults and their docs."""
