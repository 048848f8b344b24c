"""Miller (1986): a bivariate ARIMA(1,1,0) for the TFR and the mean age, with war effects."""
