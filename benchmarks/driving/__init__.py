"""A robot drives through crowds, in closed loop."""
