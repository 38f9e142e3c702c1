"""The room's conditions at a station."""
