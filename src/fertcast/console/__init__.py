"""What `fertcast run` takes and prints. Nothing here imports pandas, which would double the time to start."""
