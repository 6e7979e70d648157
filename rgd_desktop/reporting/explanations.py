"""What the figures mean, for tooltips and the report."""

TERMS = {
    "Expected curtailment": (
        "What the caps cut on average, if half of the outcomes lie evenly from Lower to Forecast "
        "and half from Forecast to Upper. The share is of the energy available on average. Cuts in "
        "real time come on top."
    ),
    "Planned curtailment": (
        "The paper's figure: the top of each farm's band less its cap, summed over the day. A farm "
        "loses this much only if it could have run at the top of its band all day."
    ),
    "Real-time curtailment": (
        "What must still be cut in real time, below the caps, on the costliest day found within "
        "the bands and budgets. Another day may cut more and yet cost less."
    ),
    "Total cost": (
        "Generation, reserve and planned curtailment, plus re-dispatch on the worst day. No day "
        "within the bands and budgets costs more."
    ),
    "Full cost": (
        "The total cost with the units' starts and no-load. The commitment alone sets those two, "
        "so the gap and the lower bound leave them out."
    ),
    "Proven gap": (
        "How far the total cost may be above the cheapest robust schedule's, as proven by a lower "
        "bound. It holds for this commitment: other units on or off might cost less."
    ),
    "Audit": (
        "A second program, which shares no model code with the solver, checks every limit, and "
        "that each outcome within the bands and budgets can be re-dispatched at no more than the "
        "cost shown."
    ),
    "Spatial budget": (
        "How many farms may be at the edge of their bands in the same period. A farm halfway to "
        "its edge counts a half. A larger budget is safer and costs more."
    ),
    "Temporal budget": (
        "For how many periods of the day one farm may be at the edge of its band. A period halfway "
        "to the edge counts a half. A larger budget is safer and costs more."
    ),
}
"""The key figures by their titles, in the order of the report's notes."""
PRICE = (
    "What one more MWh of demand at this bus, in this period, would add to the total cost. "
    "Prices differ between buses when a line binds, and can be negative when more demand would "
    "ease a limit."
)
BINDING = (
    "A limit binds when the schedule has reached it: as scheduled, on the worst day, or in another "
    "outcome that shapes the cost."
)
LIMIT = "Ramps and stores are counted with reserves deployed. Stored energy is in MWh."
SHADOW_PRICE = (
    "The shadow price: what one more MW of room in this limit, in this period alone, would save. "
    "It holds for a small change. Where limits bind together, easing only one may save less."
)
MARGIN = (
    "What the proof allows beyond the costliest day found. It is zero when that day is proven "
    "to be the worst."
)
