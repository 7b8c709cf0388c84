"""What every long run needs: child processes, Ctrl-C, progress bars and seeded random integers."""
