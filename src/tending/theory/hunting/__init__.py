"""The search for lists on which LS and LPT do badly."""
