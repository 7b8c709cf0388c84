"""The tables beside a job list. Start at `further_tables`, which hands each to its reader."""
