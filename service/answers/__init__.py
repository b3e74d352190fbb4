"""From plans and prices back to the ids and words of the request."""
