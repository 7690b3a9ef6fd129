"""What must change: solving for a target, sensitivities, experiments and optimisation."""
