"""From tracks to a forecast, in five stages. Start at stages.py."""
