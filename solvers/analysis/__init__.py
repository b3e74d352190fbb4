"""What else is true of a problem: its other plans, and how far it is from having one."""
