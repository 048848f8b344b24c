"""results/index.html: one file that shows a whole run."""
