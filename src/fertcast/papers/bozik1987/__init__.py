"""Bozik and Bell (1987): forecasts through principal components of the log relative rates."""
