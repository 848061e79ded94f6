"""The first stage: what each person would do if they were alone. Start at stage.py."""
