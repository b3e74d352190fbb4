"""What each route does, from body to answer. The web layer and the CLI both call these."""
