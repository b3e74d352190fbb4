"""From a valid document, in any of the three vocabularies, to the one problem type."""
