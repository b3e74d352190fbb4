"""Arrays and mathematics: problems in, plans and prices out."""
