"""Which events are neighbours, in Γ and in Γ′."""
