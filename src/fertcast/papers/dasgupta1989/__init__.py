"""Das Gupta (1989): one regression for each age, applied until the rates are stable."""
