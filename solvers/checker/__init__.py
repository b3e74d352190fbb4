"""The one checker. It imports no solver: it knows only problems, plans, prices and the formula of the bound."""
