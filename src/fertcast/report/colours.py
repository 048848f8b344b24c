"""The colours of the figures and of the page."""

# Okabe and Ito's hues, which stay distinct under the common kinds of colour blindness. Green, pink and amber are
# darker than theirs, because a line's label is written in the line's colour.
BLUE, ORANGE, GREEN, PINK, SKY, AMBER = "#0072B2", "#D55E00", "#008A65", "#B8578D", "#56B4E9", "#B87D00"
PURPLE, TEAL, MAROON, OLIVE, SLATE = "#6D3E91", "#00847E", "#883039", "#578145", "#4C6A9C"
BLACK, GREY, CAUTION = "#222222", "#777777", "#A34700"
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, AMBER, BLACK)

# The background of the years that rest on an assumption.
ASSUMED_YEARS = "#F1ECF8"
POPULATION_COLOURS = (BLUE, ORANGE, GREEN, PINK, PURPLE, AMBER, TEAL, MAROON, SLATE, OLIVE)
SCENARIO_COLOURS = (GREEN, PINK, PURPLE, AMBER, TEAL, SLATE)
# Others' projections, such as the UN's.
SOURCE_COLOURS = (ORANGE, MAROON, OLIVE, SLATE)
# The rates that a new release changed.
CHANGE_COLOURS = {"revised": ORANGE, "added": SKY, "removed": GREY}
MODEL_COLOURS = {
    "pooled": BLUE,
    "gamma": ORANGE,
    "components": GREEN,
    "regression": PINK,
    "lee-carter": PURPLE,
    "trend": AMBER,
    "freeze": BLACK,
}


def model_colour(model: str) -> str:
    """A model keeps its colour in every chart."""
    return MODEL_COLOURS.get(model, GREY)
