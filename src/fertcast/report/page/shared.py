"""The colours and words that the page's scripts take from Python, as the constant SHARED."""

from fertcast.report import colours, wording

SHARED = {
    "colours": {
        "black": colours.BLACK,
        "grey": colours.GREY,
        "blue": colours.BLUE,
        "orange": colours.ORANGE,
        "assumed_years": colours.ASSUMED_YEARS,
        "changes": colours.CHANGE_COLOURS,
        "models": colours.MODEL_COLOURS,
        "populations": colours.POPULATION_COLOURS,
        "sources": colours.SOURCE_COLOURS,
    },
    "words": {
        "forecast": wording.FORECAST,
        "assumed_forecast": wording.ASSUMED_FORECAST,
        "assumed_years": wording.ASSUMED_YEARS,
        "projected": wording.PROJECTED,
        "no_forecast": wording.NO_FORECAST,
        "no_backtest": wording.NO_BACKTEST,
    },
    "model_descriptions": wording.MODEL_DESCRIPTIONS,
}
