"""The place: walls, routes round them, destinations and what people did there."""
