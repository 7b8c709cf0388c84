"""Methods that raise the lower bound, and so can prove a plan optimal."""
