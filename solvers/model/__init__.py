"""What is asked and what is answered: problems, objectives, solutions and exact numbers."""
