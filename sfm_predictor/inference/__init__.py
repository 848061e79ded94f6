"""From tracks to plans: what each person means to do, before the forces have their say."""
