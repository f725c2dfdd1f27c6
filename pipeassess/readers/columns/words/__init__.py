"""The words that vendors use, and what each means."""
